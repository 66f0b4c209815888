#include "instrument/bench.h"

void bench_settle(Bench *bench, SignalOptions *signal) {
    CaptureOptions *capture = &bench->capture;
    bool has_slots = signal->slots.slot_count > 0;
    if (has_slots) {
        slot_pattern_format(&signal->slots, capture->slots, sizeof capture->slots);
        signal->signal = signal->signal == SIGNAL_UNKNOWN ? SIGNAL_MULTIPLEXED : signal->signal;
    }
    capture->signal = signal->signal;
    if (signal->signal == SIGNAL_MULTIPLEXED) {
        bench->drive.slots = has_slots ? signal->slots : slot_pattern_default();
    }
    Carriers carriers = carriers_resolve(signal->carriers, NULL);
    for (Led led = 0; led < carriers.count; led++) {
        capture->carriers_hz[led] = bench->drive.carriers_hz[led] = carriers.hz[led];
    }
    bench->no_drive |= signal->signal == SIGNAL_BASEBAND || !capture_needs_drive(capture->input);
}

size_t bench_tone_count(const Bench *bench) {
    if (bench->no_drive && !capture_is_simulated(bench->capture.input)) {
        return 0;
    }
    return bench->drive.slots.slot_count > 0 || bench->drive.carriers_hz[LED_IR] > 0 ? LED_COUNT
                                                                                     : 1;
}
