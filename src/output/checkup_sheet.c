#include "output/checkup_sheet.h"

#include "output/sheet.h"

#include <math.h>

static void write_carrier(const Sheet *sheet, const CarrierCheck *carrier, Led led,
                          const char *unit) {
    char label[16];
    char distortion[40] = "";
    snprintf(label, sizeof label, "  %s", led_name(led));
    if (isnan(carrier->amplitude)) {
        sheet_row(sheet, label, STYLE_PLAIN, "not seen");
        return;
    }
    if (isfinite(carrier->distortion_pct)) {
        snprintf(distortion, sizeof distortion, ", distortion %.1f %%", carrier->distortion_pct);
    }
    sheet_row(sheet, label, STYLE_PLAIN, "%.2f Hz, %.3g%s peak%s, SNR %.0f dB",
              carrier->frequency_hz, carrier->amplitude, unit, distortion, carrier->snr_db);
}

static void write_channel(const Sheet *sheet, const Checkup *checkup, size_t index) {
    const ChannelCheck *channel = &checkup->channels[index];
    const Channel *input = &checkup->info.channels[index];
    char unit[sizeof input->unit + 1];
    char headroom[64] = "";
    snprintf(unit, sizeof unit, "%s%s", input->unit[0] != '\0' ? " " : "", input->unit);
    sheet_row(sheet, "Channel", STYLE_STRONG, "%s", input->name);
    if (isnan(channel->offset)) {
        sheet_row(sheet, "  range", STYLE_PLAIN, "no samples");
        return;
    }
    if (isfinite(channel->headroom)) {
        snprintf(headroom, sizeof headroom, ", headroom %.0f %%", fmax(channel->headroom_pct, 0));
    }
    sheet_row(sheet, "  range", STYLE_PLAIN, "%.4g to %.4g%s, offset %.4g%s%s", channel->low,
              channel->high, unit, channel->offset, unit, headroom);
    for (Led led = 0; led < checkup->carriers.count; led++) {
        write_carrier(sheet, &channel->carriers[led], led, unit);
    }
    sheet_row(sheet, "  noise", STYLE_PLAIN, "%.2g%s per root Hz", channel->noise_density, unit);
    if (isfinite(channel->peak_current_ma)) {
        sheet_row(sheet, "  current", STYLE_PLAIN, "%.3g mA peak, %.3g mA mean",
                  channel->peak_current_ma, channel->mean_current_ma);
    }
}

void checkup_write_text(FILE *stream, const Checkup *checkup, bool colour) {
    Sheet sheet = {stream, colour};
    sheet_title(&sheet, checkup->name, checkup->duration_s, checkup->info.is_simulated);
    sheet_row(&sheet, "Signal", STYLE_PLAIN, "%s at %.8g Hz", signal_name(checkup->signal),
              checkup->info.rate_hz);
    for (size_t i = 0; i < checkup->info.channel_count; i++) {
        write_channel(&sheet, checkup, i);
    }
    if (isfinite(checkup->mains_hz)) {
        sheet_row(&sheet, "Room", STYLE_PLAIN, "hum or flicker of %g Hz mains", checkup->mains_hz);
    }
    if (isfinite(checkup->suggested_hz[LED_RED])) {
        sheet_row(&sheet, "Clear pair", STYLE_PLAIN, "%g and %g Hz", checkup->suggested_hz[LED_RED],
                  checkup->suggested_hz[LED_IR]);
    }
    if (isfinite(checkup->heart_rate_bpm)) {
        sheet_row(&sheet, "Pulse", STYLE_PLAIN, "%.0f bpm", checkup->heart_rate_bpm);
    }
    sheet_warnings(&sheet, "Note", &checkup->warnings);
    sheet_warnings(&sheet, "Fault", &checkup->findings);
    if (checkup->findings.count == 0) {
        sheet_row(&sheet, "Result", STYLE_STRONG, "no fault found");
    }
}

static void put(json_t *object, const char *key, double value) {
    json_object_set_new(object, key, json_significant(value, 6));
}

static json_t *channel_json(const Checkup *checkup, size_t index) {
    const ChannelCheck *channel = &checkup->channels[index];
    const Channel *input = &checkup->info.channels[index];
    json_t *object =
        json_pack("{so so}", "name", json_text(input->name), "unit", json_text(input->unit));
    put(object, "min", channel->low);
    put(object, "max", channel->high);
    put(object, "offset", channel->offset);
    put(object, "headroom", channel->headroom);
    put(object, "headroom_pct", channel->headroom_pct);
    put(object, "noise_density", channel->noise_density);
    put(object, "peak_current_ma", channel->peak_current_ma);
    put(object, "mean_current_ma", channel->mean_current_ma);
    json_t *carriers = json_array();
    for (Led led = 0; led < checkup->carriers.count; led++) {
        json_t *carrier = json_pack("{ss}", "led", led_key(led));
        put(carrier, "frequency_hz", channel->carriers[led].frequency_hz);
        put(carrier, "amplitude", channel->carriers[led].amplitude);
        put(carrier, "distortion_pct", channel->carriers[led].distortion_pct);
        put(carrier, "snr_db", channel->carriers[led].snr_db);
        json_array_append_new(carriers, carrier);
    }
    json_object_set_new(object, "carriers", carriers);
    return object;
}

json_t *checkup_json(const Checkup *checkup) {
    json_t *object =
        json_pack("{so ss sb}", "file", json_text(checkup->name), "signal",
                  signal_name(checkup->signal), "simulated", checkup->info.is_simulated);
    json_object_set_new(object, "rate_hz", json_significant(checkup->info.rate_hz, 9));
    put(object, "duration_s", checkup->duration_s);
    json_t *channels = json_array();
    for (size_t i = 0; i < checkup->info.channel_count; i++) {
        json_array_append_new(channels, channel_json(checkup, i));
    }
    json_object_set_new(object, "channels", channels);
    put(object, "mains_hz", checkup->mains_hz);
    json_object_set_new(object, "heart_rate_bpm", json_fixed(checkup->heart_rate_bpm, 2));
    const double *suggested_hz = checkup->suggested_hz;
    json_object_set_new(
        object, "suggested_carriers_hz",
        isfinite(suggested_hz[LED_RED])
            ? json_pack("[ii]", (int)suggested_hz[LED_RED], (int)suggested_hz[LED_IR])
            : json_null());
    json_object_set_new(object, "findings", json_warnings(&checkup->findings));
    json_object_set_new(object, "warnings", json_warnings(&checkup->warnings));
    return object;
}
