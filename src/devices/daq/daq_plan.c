#include "devices/daq/daq.h"

#ifdef HAVE_COMEDI

#include "base/array.h"
#include "devices/daq/daq_setup.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

// Where the bench's photodiode amplifier saturates.
static const double USUAL_RANGE_V = 5;

// A test mends one kind of fault at a time: arguments out of range (3), then their rounding (4).
enum { MOST_TESTS = 6, TEST_CLAMPED = 3, TEST_ROUNDED = 4, TEST_BAD_CHANNELS = 5 };

// Lower is better: the narrowest range that holds both signs, then one that holds the positive
// side, and then the one that reaches highest.
static double range_cost(const comedi_range *range, double range_v) {
    const double tier = 1e6;
    if (range == NULL || range->unit != UNIT_volt) {
        return INFINITY;
    }
    if (range->max < range_v) {
        return 2 * tier - range->max + range->min / tier;
    }
    return (range->min <= -range_v * 0.99 ? 0 : tier) + range->max - range->min;
}

static bool choose_range(const DaqDevice *device, unsigned channel, double asked_v,
                         unsigned *chosen, Error *error) {
    double range_v = asked_v > 0 ? asked_v : USUAL_RANGE_V;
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
                    "channel %u of %s does not measure volts: choose another with --channels",
                    channel, device->board.name);
    }
    return best->max >= asked_v ||
           fail_usage(error, "%s has no range that reaches %g V: give --range within one of %s",
                      device->board.name, asked_v, device->board.ranges);
}

static bool list_channels(const DaqDevice *device, const DeviceRequest *request, DaqPlan *plan,
                          Error *error) {
    const DaqBoard *board = &device->board;
    int flags = comedi_get_subdevice_flags(device->handle, device->subdevice);
    // A driver takes a reference that it lacks without a word.
    bool is_differential = request->reference == REFERENCE_DIFFERENTIAL;
    if (is_differential && !board->has_differential) {
        return fail_usage(error, "%s has no differential inputs: give --reference ground",
                          board->name);
    }
    unsigned reference =
        is_differential || (flags & (SDF_GROUND | SDF_COMMON | SDF_DIFF)) == SDF_DIFF ? AREF_DIFF
        : (flags & (SDF_GROUND | SDF_COMMON)) == SDF_COMMON                           ? AREF_COMMON
                                                                                      : AREF_GROUND;
    size_t count =
        request->channel_count > 0 ? request->channel_count : size_min(2, board->input_count);
    for (size_t i = 0; i < count; i++) {
        unsigned channel = request->channel_count > 0 ? request->channels[i] : (unsigned)i;
        unsigned range = 0;
        if (channel >= board->input_count) {
            return fail_usage(error, "%s has no channel %u: give --channels from 0 to %zu",
                              board->name, channel, board->input_count - 1);
        }
        if (!choose_range(device, channel, request->range_v, &range, error)) {
            return false;
        }
        plan->channel_list[i] = CR_PACK(channel, range, reference);
    }
    plan->command.chanlist_len = (unsigned)count;
    plan->sample_size = (flags & SDF_LSAMPL) != 0 ? sizeof(lsampl_t) : sizeof(sampl_t);
    return true;
}

// Returns what the last test said: 0 if the board takes the command.
static int negotiate(const DaqDevice *device, double rate_hz, DaqPlan *plan) {
    comedi_cmd *command = &plan->command;
    unsigned count = command->chanlist_len;
    unsigned period_ns = (unsigned)fmin(round(1e9 / rate_hz), UINT32_MAX);
    int result =
        comedi_get_cmd_generic_timed(device->handle, device->subdevice, command, count, period_ns);
    command->chanlist = plan->channel_list;
    command->chanlist_len = command->scan_end_arg = count;
    command->stop_src = TRIG_NONE;
    command->stop_arg = 0;
    for (int tests = 0; result >= 0 && tests < MOST_TESTS; tests++) {
        result = comedi_command_test(device->handle, command);
        if (result != TEST_CLAMPED && result != TEST_ROUNDED) {
            break;
        }
    }
    return result;
}

static bool agree_timing(const DaqDevice *device, double rate_hz, DaqPlan *plan, Error *error) {
    const comedi_cmd *command = &plan->command;
    int result = negotiate(device, rate_hz, plan);
    if (result == TEST_BAD_CHANNELS) {
        return fail_usage(error,
                          "%s cannot scan these channels: give --channels in a row from 0, "
                          "as in 0,1",
                          device->board.name);
    }
    // Without a scan timer, each scan starts as soon as the last one's conversions are done.
    double period_ns = command->scan_begin_src == TRIG_TIMER
                           ? command->scan_begin_arg
                           : (double)command->convert_arg * command->chanlist_len;
    if (result != 0 || period_ns == 0) {
        return fail(error,
                    "%s cannot stream %u channels near %g Hz: give another --rate, or fewer "
                    "--channels",
                    device->board.name, command->chanlist_len, rate_hz);
    }
    plan->rate_hz = 1e9 / period_ns;
    return true;
}

// A calibration holds a polynomial for the program to apply, or settings for the board's trimmers.
static bool calibrate_channel(const DaqDevice *device, const comedi_calibration_t *calibration,
                              size_t index, DaqPlan *plan) {
    unsigned channel = CR_CHAN(plan->channel_list[index]);
    unsigned range = CR_RANGE(plan->channel_list[index]);
    if (calibration != NULL) {
        if (comedi_get_softcal_converter(device->subdevice, channel, range, COMEDI_TO_PHYSICAL,
                                         calibration, &plan->to_volts[index]) == 0) {
            return true;
        }
        comedi_apply_parsed_calibration(device->handle, device->subdevice, channel, range,
                                        CR_AREF(plan->channel_list[index]), calibration);
    }
    int flags = comedi_get_subdevice_flags(device->handle, device->subdevice);
    plan->lacks_calibration |= (flags & SDF_SOFT_CALIBRATED) != 0;
    return comedi_get_hardcal_converter(device->handle, device->subdevice, channel, range,
                                        COMEDI_TO_PHYSICAL, &plan->to_volts[index]) == 0;
}

static bool calibrate(const DaqDevice *device, DaqPlan *plan, Error *error) {
    char *path = comedi_get_default_calibration_path(device->handle);
    bool has_file = path != NULL && access(path, F_OK) == 0;
    comedi_calibration_t *calibration = has_file ? comedi_parse_calibration_file(path) : NULL;
    bool is_done = !has_file || calibration != NULL ||
                   fail(error,
                        "cannot read the board's calibration in %s: calibrate it again with "
                        "comedi_calibrate or comedi_soft_calibrate, or remove the file",
                        path);
    for (size_t i = 0; is_done && i < plan->command.chanlist_len; i++) {
        is_done = calibrate_channel(device, calibration, i, plan) ||
                  daq_fail(device, comedi_errno(), error);
    }
    if (calibration != NULL) {
        comedi_cleanup_calibration(calibration);
    }
    free(path);
    return is_done;
}

bool daq_plan(const DaqDevice *device, const DeviceRequest *request, DaqPlan *plan, Error *error) {
    *plan = (DaqPlan){0};
    return list_channels(device, request, plan, error) &&
           agree_timing(device, request->rate_hz, plan, error) && calibrate(device, plan, error);
}

#endif
