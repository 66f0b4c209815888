#include "output/checkup_sheet.h"

#include "base/text.h"
#include "output/sheet.h"

#include <math.h>

enum { RESULT_SIZE = 256 };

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
    if (isfinite(channel->room_light)) {
        sheet_row(sheet, "  room light", STYLE_PLAIN, "about %.2g%s", channel->room_light, unit);
    }
    for (Led led = 0; led < checkup->carriers.count; led++) {
        // A wire is meant to carry one tone, so the other is not missed there.
        if (!build_stage_is_wired(checkup->stage) || isfinite(channel->carriers[led].amplitude)) {
            write_carrier(sheet, &channel->carriers[led], led, unit);
        }
    }
    sheet_row(sheet, "  noise", STYLE_PLAIN, "%.2g%s per root Hz", channel->noise_density, unit);
    if (isfinite(channel->peak_current_ma)) {
        sheet_row(sheet, "  current", STYLE_PLAIN, "%.3g mA peak, %.3g mA mean",
                  channel->peak_current_ma, channel->mean_current_ma);
    }
}

static void list_sides(const Checkup *checkup, ResultTaker *take, void *context) {
    for (Led led = 0; led < checkup->carriers.count; led++) {
        size_t index = checkup_strongest_channel(checkup, led);
        const CarrierCheck *tone = &checkup->channels[index].carriers[led];
        const Channel *input = &checkup->info.channels[index];
        char text[RESULT_SIZE] = "";
        if (checkup_shows_tone(checkup, index, led)) {
            text_append(text, sizeof text, "%.2f Hz, %.3g%s%s peak, on channel '%s'",
                        tone->frequency_hz, tone->amplitude, input->unit[0] != '\0' ? " " : "",
                        input->unit, input->name);
            take(context, led == LED_RED ? "Left, red" : "Right, IR", text);
        }
    }
}

static void list_amplifier(const Checkup *checkup, const char *plus_minus, ResultTaker *take,
                           void *context) {
    const Transfer *fit = &checkup->amplifier;
    const char *unit = checkup->info.channels[1].unit;
    char text[RESULT_SIZE];
    transfer_describe(fit, plus_minus, unit, text, sizeof text);
    take(context, "Amplifier", text);
    snprintf(text, sizeof text,
             "%.2g%s%s RMS about the line, which gives those standard errors; the inputs' own "
             "accuracy comes on top",
             fit->scatter, unit[0] != '\0' ? " " : "", unit);
    take(context, "Scatter", text);
}

static void list_currents(const Checkup *checkup, ResultTaker *take, void *context) {
    for (Led led = 0; led < checkup->carriers.count; led++) {
        const ChannelCheck *channel = &checkup->channels[checkup_strongest_channel(checkup, led)];
        char text[RESULT_SIZE] = "not seen";
        if (checkup_drives_led(checkup, led)) {
            snprintf(text, sizeof text,
                     "%.1f mA on average through %g ohms, where about %g mA is expected",
                     channel->mean_current_ma, checkup->shunt_ohms, EXPECTED_CURRENT_MA);
        }
        take(context, led == LED_RED ? "Red LED" : "IR LED", text);
    }
}

void checkup_list_results(const Checkup *checkup, const char *plus_minus, ResultTaker *take,
                          void *context) {
    if (checkup->stage == BUILD_DRIVE) {
        list_sides(checkup, take, context);
    } else if (isfinite(checkup->amplifier.gain)) {
        list_amplifier(checkup, plus_minus, take, context);
    } else if (checkup->stage == BUILD_LED) {
        list_currents(checkup, take, context);
    }
}

static void write_result(void *sheet, const char *label, const char *text) {
    sheet_row(sheet, label, STYLE_STRONG, "%s", text);
}

void checkup_write_text(FILE *stream, const Checkup *checkup, bool colour) {
    Sheet sheet = {stream, colour};
    sheet_title(&sheet, checkup->name, checkup->duration_s, checkup->info.is_simulated);
    sheet_row(&sheet, "Signal", STYLE_PLAIN, "%s at %.8g Hz", signal_name(checkup->signal),
              checkup->info.rate_hz);
    for (size_t i = 0; i < checkup->info.channel_count; i++) {
        write_channel(&sheet, checkup, i);
    }
    checkup_list_results(checkup, "+/-", write_result, &sheet);
    if (isfinite(checkup->mains_hz)) {
        sheet_row(&sheet, "Room", STYLE_PLAIN, "hum or flicker of %g Hz mains", checkup->mains_hz);
    }
    if (isfinite(checkup->suggested_hz[LED_RED]) && !build_stage_is_wired(checkup->stage)) {
        sheet_row(&sheet, "Clear pair", STYLE_PLAIN, "%g and %g Hz", checkup->suggested_hz[LED_RED],
                  checkup->suggested_hz[LED_IR]);
    }
    if (isfinite(checkup->heart_rate_bpm)) {
        sheet_row(&sheet, "Pulse", STYLE_PLAIN, "%.0f bpm", checkup->heart_rate_bpm);
    }
    sheet_warnings(&sheet, "Note", &checkup->warnings);
    sheet_warnings(&sheet, "Fault", &checkup->findings);
    if (checkup->findings.count == 0) {
        bool is_whole = checkup->stage == BUILD_FINGER;
        sheet_row(&sheet, "Result", STYLE_STRONG, "no fault found%s%s%s",
                  is_whole ? "" : " at the ", is_whole ? "" : BUILD_STAGE_NAMES[checkup->stage],
                  is_whole ? "" : " stage");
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
    put(object, "room_light", channel->room_light);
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

static json_t *amplifier_json(const Transfer *fit) {
    json_t *object = json_object();
    put(object, "gain", fit->gain);
    put(object, "offset", fit->offset);
    put(object, "gain_uncertainty", fit->gain_error);
    put(object, "offset_uncertainty", fit->offset_error);
    put(object, "lag_deg", fit->lag_deg);
    put(object, "scatter", fit->scatter);
    put(object, "flat_low", fit->flat_low);
    put(object, "flat_high", fit->flat_high);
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
    json_object_set_new(object, "stage", json_string(BUILD_STAGE_NAMES[checkup->stage]));
    if (checkup->stage == BUILD_AMPLIFIER) {
        json_object_set_new(object, "amplifier", amplifier_json(&checkup->amplifier));
    }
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
