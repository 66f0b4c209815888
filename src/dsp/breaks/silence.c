#include "dsp/breaks/silence.h"

#include "dsp/breaks/finder.h"

// Noise does not stay this many times above a floor that was measured in a few blocks.
static const double CLEAR_OF_FLOOR = 6;
// A carrier with this share of its size in the next block has stopped rising.
static const double RISEN_SHARE = 0.9;

Silence silence_measure(const Traces *traces, size_t first, size_t blocks) {
    Silence silence = {0};
    for (Led led = 0; led < traces->led_count; led++) {
        silence.floor[led] = carrier_level(traces, led, first, blocks);
        silence.is_awaited[led] = !carrier_is_steady(traces, led, first, blocks);
    }
    return silence;
}

static bool stands_clear(const Traces *traces, Led led, size_t first, double floor) {
    for (size_t i = 0; i < SILENCE_BLOCKS; i++) {
        if (!(carrier_level(traces, led, first + i * traces->block, 1) > CLEAR_OF_FLOOR * floor)) {
            return false;
        }
    }
    return true;
}

bool silence_has_ended(const Silence *silence, const Traces *traces, size_t first) {
    bool has_ended = false;
    for (Led led = 0; led < traces->led_count; led++) {
        has_ended |= stands_clear(traces, led, first, silence->floor[led]);
    }
    return has_ended;
}

Opening silence_judge_opening(const Silence *silence, const Traces *traces, size_t end) {
    size_t block = traces->block;
    bool is_awaited = false;
    bool have_all_come = true;
    for (Led led = 0; led < traces->led_count; led++) {
        if (silence->is_awaited[led] &&
            stands_clear(traces, led, end - OPENING_BLOCKS * block, silence->floor[led])) {
            return OPENING_LIT;
        }
        is_awaited |= silence->is_awaited[led];
        have_all_come &=
            stands_clear(traces, led, end - SILENCE_BLOCKS * block, silence->floor[led]) &&
            carrier_level(traces, led, end - 2 * block, 1) >
                RISEN_SHARE * carrier_level(traces, led, end - block, 1);
    }
    return !is_awaited ? OPENING_LIT : have_all_come ? OPENING_SILENT : OPENING_UNDECIDED;
}
