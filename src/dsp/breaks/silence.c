#include "dsp/breaks/silence.h"

#include "dsp/breaks/finder.h"

// Noise does not stay this many times above a floor that was measured in a few blocks.
static const double CLEAR_OF_FLOOR = 6;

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
    size_t first = end - SILENCE_BLOCKS * traces->block;
    size_t awaited = 0;
    size_t come = 0;
    size_t clear = 0;
    for (Led led = 0; led < traces->led_count; led++) {
        // Beside an LED that was lit all along, the other one's noise is far below this.
        double floor = silence->floor[led];
        floor = silence->floor[!led] > floor && !silence->is_awaited[!led] ? silence->floor[!led]
                                                                           : floor;
        bool is_clear = stands_clear(traces, led, first, floor);
        awaited += silence->is_awaited[led];
        come += silence->is_awaited[led] && is_clear;
        clear += is_clear || silence->is_awaited[led];
        if (silence->is_awaited[led] && !is_clear &&
            stands_clear(traces, led, end - OPENING_BLOCKS * traces->block, silence->floor[led])) {
            return OPENING_LIT;
        }
    }
    if (come > 0) {
        return clear == traces->led_count ? OPENING_SILENT : OPENING_LIT;
    }
    return awaited > 0 ? OPENING_UNDECIDED : OPENING_LIT;
}
