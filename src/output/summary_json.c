#include "instrument/breath_hold.h"
#include "instrument/chain_response.h"
#include "output/summary.h"

static void put(json_t *object, const char *key, double value, int decimals) {
    json_object_set_new(object, key, json_fixed(value, decimals));
}

static json_t *variability_json(const Variability *hrv) {
    json_t *object = json_object();
    put(object, "mean_ibi_ms", hrv->mean_ibi_ms, 1);
    put(object, "sdnn_ms", hrv->sdnn_ms, 1);
    put(object, "rmssd_ms", hrv->rmssd_ms, 1);
    put(object, "pnn50_pct", hrv->pnn50_pct, 1);
    put(object, "sd1_ms", hrv->sd1_ms, 1);
    put(object, "sd2_ms", hrv->sd2_ms, 1);
    put(object, "lf_ms2", hrv->lf_ms2, 1);
    put(object, "hf_ms2", hrv->hf_ms2, 1);
    put(object, "lf_hf", hrv->lf_hf, 3);
    json_object_set_new(object, "intervals", json_integer((json_int_t)hrv->interval_count));
    return object;
}

static json_t *dips_json(const DipList *dips) {
    json_t *list = json_array();
    for (size_t i = 0; i < dips->count; i++) {
        json_t *object = json_object();
        put(object, "start_s", dips->items[i].start_s, 1);
        put(object, "nadir_s", dips->items[i].nadir_s, 1);
        put(object, "recovered_s", dips->items[i].recovered_s, 1);
        put(object, "depth_pct", dips->items[i].depth_pct, 2);
        put(object, "spo2_fall_pct", dips->items[i].spo2_fall_pct, 2);
        json_object_set_new(object, "evidence",
                            json_string(evidence_name(dips->items[i].evidence)));
        json_array_append_new(list, object);
    }
    return list;
}

static json_t *markers_json(const MarkerList *markers) {
    json_t *list = json_array();
    for (size_t i = 0; i < markers->count; i++) {
        const Marker *marker = &markers->items[i];
        json_array_append_new(
            list, json_pack("{so so so}", "start_s", json_fixed(marker->start_s, 3), "end_s",
                            json_fixed(marker->end_s, 3), "text", json_text(marker->text)));
    }
    return list;
}

static void put_agreement(json_t *summary, const Agreement agreement[MEASURE_COUNT]) {
    json_t *measures = json_object();
    for (Measure measure = 0; measure < MEASURE_COUNT; measure++) {
        const Agreement *own = &agreement[measure];
        if (own->count > 0) {
            json_t *object = json_pack("{sI}", "readings", (json_int_t)own->count);
            put(object, "lag_s", own->lag_s, 1);
            put(object, "bias", own->bias, 2);
            put(object, "lower_limit", own->lower_limit, 2);
            put(object, "upper_limit", own->upper_limit, 2);
            put(object, "rms_error", own->rms_error, 2);
            json_object_set_new(measures, measure_key(measure), object);
        }
    }
    json_object_set_new(summary, "agreement", measures);
}

static json_t *lockin_json(const FrontEnd *front) {
    ChainResponse chain = chain_response(front->order, front->tau_s);
    return json_pack("{si so so so so so so}", "order", (int)front->order, "tau_s",
                     json_significant(front->tau_s, 4), "noise_bandwidth_hz",
                     json_significant(chain.noise_bandwidth_hz, 3), "settling_s",
                     json_significant(chain.settling_s, 3), "bandwidth_hz",
                     json_significant(chain.bandwidth_hz, 3), "sections_noise_bandwidth_hz",
                     json_significant(front->noise_bandwidth_hz, 4), "sections_settling_s",
                     json_significant(front->settling_s, 4));
}

static void put_front_end(json_t *summary, const Analysis *analysis) {
    const FrontEnd *front = &analysis->front;
    json_t *carriers = front->signal == SIGNAL_MODULATED ? json_array() : json_null();
    json_t *columns = json_object();
    for (Led led = 0; led < front->led_count; led++) {
        bool is_named = front->led_count > 1 || front->signal != SIGNAL_BASEBAND;
        json_array_append_new(carriers, json_fixed(front->carriers_hz[led], 3));
        json_object_set_new(columns, is_named ? led_key(led) : "ppg",
                            json_text(analysis->info.channels[front->lanes[led].channel].name));
    }
    json_object_set_new(summary, "signal",
                        front->signal != SIGNAL_UNKNOWN ? json_string(signal_name(front->signal))
                                                        : json_null());
    json_object_set_new(summary, "rate_hz", json_significant(analysis->info.rate_hz, 9));
    json_object_set_new(summary, "duration_s", json_significant(front->duration_s, 8));
    json_object_set_new(summary, "carriers_hz", carriers);
    put(summary, "slot_clock_hz", front->slot_clock_hz, 2);
    json_object_set_new(summary, "columns", columns);
    json_object_set_new(summary, "simulated", json_boolean(analysis->info.is_simulated));
    json_object_set_new(summary, "lockin", front->order > 0 ? lockin_json(front) : json_null());
}

static void put_oxygen(json_t *summary, const Analysis *analysis) {
    const Vitals *vitals = &analysis->vitals;
    const VitalsOptions *options = &analysis->options;
    BreathHold hold = breath_hold_longest(&analysis->markers, vitals);
    char curve[CURVE_TEXT_SIZE];
    curve_describe(&options->curve, options->wavelengths_nm, curve, sizeof curve);
    put(summary, "perfusion_pct", vitals->perfusion_pct, 3);
    put(summary, "ratio_r", vitals->ratio_r, 4);
    json_object_set_new(summary, "ratio_method", json_string(ratio_name(options->ratio)));
    put(summary, "spo2_pct", vitals->spo2_pct, 2);
    json_object_set_new(summary, "spo2_calibrated", json_boolean(vitals->spo2_calibrated));
    json_object_set_new(summary, "curve", json_text(curve));
    put(summary, "curve_ratio_r",
        curve_input_ratio(&options->curve, options->wavelengths_nm, vitals->ratio_r), 4);
    put(summary, "lowest_spo2_pct", vitals->lowest_spo2_pct, 2);
    put(summary, "hold_s", hold.span.end_s - hold.span.start_s, 1);
    put(summary, "smallest_fall_pct", hold.least_fall_pct, 1);
    json_object_set_new(summary, "trend_of",
                        json_string(vitals->led_count == LED_COUNT ? "ratio" : "level"));
    json_object_set_new(summary, "dips", dips_json(&vitals->dips));
}

json_t *summary_json(const Analysis *analysis) {
    const Vitals *vitals = &analysis->vitals;
    const Pulse *pulse = &vitals->pulse;
    json_t *summary = json_pack("{so}", "file", json_text(analysis->path));
    put_front_end(summary, analysis);
    put(summary, "usable_pct", pulse->usable_pct, 1);
    put(summary, "heart_rate_bpm", pulse->heart_rate_bpm, 2);
    put(summary, "heart_rate_uncertainty_bpm", pulse->heart_rate_uncertainty_bpm, 2);
    json_object_set_new(summary, "beats", json_integer((json_int_t)pulse->beats.count));
    json_object_set_new(summary, "polarity",
                        pulse->beats.count > 0
                            ? json_string(pulse->polarity == POLARITY_UP ? "up" : "down")
                            : json_null());
    put(summary, "respiration_brpm", vitals->respiration_brpm, 1);
    json_object_set_new(summary, "hrv", variability_json(&vitals->variability));
    put_oxygen(summary, analysis);
    json_object_set_new(summary, "markers", markers_json(&analysis->markers));
    put_agreement(summary, analysis->agreement);
    json_object_set_new(summary, "warnings", json_warnings(&analysis->warnings));
    return summary;
}

json_t *summary_second_json(const Second *second) {
    json_t *object = json_object();
    put(object, "time_s", second->time_s, 0);
    put(object, "hr_bpm", second->hr_bpm, 2);
    put(object, "resp_brpm", second->resp_brpm, 2);
    put(object, "trend_pct", second->trend_pct, 3);
    put(object, "ratio_r", second->ratio_r, 4);
    put(object, "spo2_pct", second->spo2_pct, 2);
    put(object, "perfusion_pct", second->perfusion_pct, 3);
    json_object_set_new(object, "status", json_string(quality_name(second->quality)));
    put(object, "spo2_change_pct", second->spo2_change_pct, 2);
    return object;
}
