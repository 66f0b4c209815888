// Chooses a board's input range, and designs a voltage divider where none is wide enough.
#include "devices/daq/daq.h"

#ifdef HAVE_COMEDI

#include "base/array.h"
#include "base/text.h"
#include "devices/daq/setup.h"

#include <math.h>

// Where the bench's photodiode amplifier saturates.
static const double AMPLIFIER_V = 5;

// A range that reaches this far loses only light that nearly saturates the amplifier anyway.
static const double ENOUGH_V = 4;

// A range's ends come from whole microvolts, and may fall a rounding error short.
static const double ROUNDING_V = 1e-6;

void daq_advise_divider(double widest_v, char *advice, size_t size) {
    // Common resistors, for the divider's upper leg. With 1 kOhm below, any op-amp can drive it.
    static const double UPPER_KOHM[] = {1, 1.5, 2.2, 3.3, 4.7, 6.8, 10, 22, 47, 100, 1000};
    advice[0] = '\0';
    if (!(widest_v > 0 && widest_v < ENOUGH_V)) {
        return;
    }
    size_t i = 0;
    while (i + 1 < COUNT_OF(UPPER_KOHM) && AMPLIFIER_V / (1 + UPPER_KOHM[i]) > widest_v) {
        i++;
    }
    text_append(advice, size,
                "its inputs end at %.3g V, and the amplifier reaches %g V: put %g kOhm from the "
                "amplifier to each input and 1 kOhm from that input to ground, then give "
                "--range %g",
                widest_v, AMPLIFIER_V, UPPER_KOHM[i], floor(1000 * (widest_v + ROUNDING_V)) / 1000);
}

// Lower is better: the narrowest range that holds both signs, then one that holds the positive
// side, and then the one that reaches highest.
static double range_cost(const comedi_range *range, double range_v) {
    const double tier = 1e6;
    if (range == NULL || range->unit != UNIT_volt) {
        return INFINITY;
    }
    if (range->max + ROUNDING_V < range_v) {
        return 2 * tier - range->max + range->min / tier;
    }
    return (range->min <= -range_v * 0.99 ? 0 : tier) + range->max - range->min;
}

bool daq_choose_range(const DaqDevice *device, unsigned channel, double asked_v, unsigned *chosen,
                      Error *error) {
    const DaqBoard *board = &device->board;
    double range_v = asked_v > 0 ? asked_v : AMPLIFIER_V;
    const comedi_range *best = NULL;
    int count = comedi_get_n_ranges(device->handle, device->subdevice, channel);
    for (unsigned i = 0; (int)i < count; i++) {
        const comedi_range *range = comedi_get_range(device->handle, device->subdevice, channel, i);
        if (range_cost(range, range_v) < range_cost(best, range_v)) {
            best = range;
            *chosen = i;
        }
    }
    if (best == NULL) {
        return fail(error,
                    "the driver of %s knows no range in volts for channel %u: if switches set "
                    "the range, give it to comedi_config; else choose other --channels",
                    board->name, channel);
    }
    char advice[sizeof board->advice];
    daq_advise_divider(best->max, advice, sizeof advice);
    if (best->max + ROUNDING_V >= range_v || (asked_v == 0 && advice[0] == '\0')) {
        return true;
    }
    if (advice[0] != '\0') {
        error_set(error, asked_v > 0, "%s needs a voltage divider, because %s", board->name,
                  advice);
        return false;
    }
    return fail_usage(error, "%s has no range that reaches %g V: give --range within one of %s",
                      board->name, asked_v, board->ranges);
}

#endif
