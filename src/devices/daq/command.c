// Builds a board's streaming command, and has its driver test it until both agree.
#include "devices/daq/daq.h"

#ifdef HAVE_COMEDI

#include "base/array.h"
#include "devices/daq/setup.h"

#include <math.h>

// A test corrects one kind of fault at a time: arguments out of range (3), then their rounding (4).
enum { MOST_TESTS = 6, TEST_CLAMPED = 3, TEST_ROUNDED = 4, TEST_BAD_CHANNELS = 5 };

// Some boards hand over their samples only when half of a 4096-sample FIFO is full. Below this
// rate that takes over 0.25 s, and an interrupt for each scan costs little.
static const double WAKE_BELOW_SAMPLES_PER_S = 8192;

// Chooses among the triggers that the board offers. comedi_get_cmd_generic_timed would do that
// too, but it tests the command without a channel list, which crashes the PCI-1710's driver.
static bool build_command(const DaqDevice *device, unsigned count, double rate_hz,
                          comedi_cmd *command) {
    comedi_cmd offered = {0};
    if (comedi_get_cmd_src_mask(device->handle, device->subdevice, &offered) < 0) {
        return false;
    }
    double period_ns = fmin(round(1e9 / rate_hz), UINT32_MAX);
    bool follows =
        (offered.scan_begin_src & TRIG_FOLLOW) != 0 && (offered.convert_src & TRIG_TIMER) != 0;
    bool times_conversions = follows || (offered.convert_src & TRIG_NOW) == 0;
    *command = (comedi_cmd){
        .subdev = device->subdevice,
        .flags = rate_hz * count < WAKE_BELOW_SAMPLES_PER_S ? CMDF_WAKE_EOS : 0,
        .start_src = (offered.start_src & TRIG_NOW) != 0 ? TRIG_NOW : TRIG_INT,
        .scan_begin_src = follows ? TRIG_FOLLOW : TRIG_TIMER,
        .scan_begin_arg = follows ? 0 : (unsigned)period_ns,
        .convert_src = times_conversions ? TRIG_TIMER : TRIG_NOW,
        .convert_arg = times_conversions ? (unsigned)round(period_ns / count) : 0,
        .scan_end_src = TRIG_COUNT,
        .scan_end_arg = count,
        .stop_src = TRIG_NONE,
        .chanlist_len = count,
    };
    return true;
}

// Returns what the last test said: 0 if the board takes the command.
static int negotiate(const DaqDevice *device, unsigned *channel_list, size_t count, double rate_hz,
                     comedi_cmd *command) {
    if (!build_command(device, (unsigned)count, rate_hz, command)) {
        return -1;
    }
    command->chanlist = channel_list;
    int result = TEST_CLAMPED;
    for (int tests = 0; tests < MOST_TESTS && (result == TEST_CLAMPED || result == TEST_ROUNDED);
         tests++) {
        result = comedi_command_test(device->handle, command);
    }
    return result;
}

// No call tells how a board pairs its inputs. One that pairs neighbours refuses the list 0,1.
static bool pairs_neighbours(const DaqDevice *device, double rate_hz) {
    unsigned both[] = {CR_PACK(0, 0, AREF_DIFF), CR_PACK(1, 0, AREF_DIFF)};
    unsigned even[] = {CR_PACK(0, 0, AREF_DIFF), CR_PACK(2, 0, AREF_DIFF)};
    comedi_cmd command;
    return negotiate(device, both, 2, rate_hz, &command) == TEST_BAD_CHANNELS &&
           negotiate(device, even, 2, rate_hz, &command) == 0;
}

// A board with only one kind of input gets that kind.
static unsigned choose_reference(int flags, InputReference asked) {
    if (asked == REFERENCE_DIFFERENTIAL ||
        (flags & (SDF_GROUND | SDF_COMMON | SDF_DIFF)) == SDF_DIFF) {
        return AREF_DIFF;
    }
    return (flags & (SDF_GROUND | SDF_COMMON)) == SDF_COMMON ? AREF_COMMON : AREF_GROUND;
}

// Lists the channels in the user's order.
static bool list_channels(const DaqDevice *device, const DeviceRequest *request, unsigned reference,
                          size_t count, DaqPlan *plan, Error *error) {
    const DaqBoard *board = &device->board;
    unsigned spacing = plan->pairs_neighbours ? 2 : 1;
    for (size_t i = 0; i < count; i++) {
        unsigned channel =
            request->channel_count > 0 ? request->channels[i] : spacing * (unsigned)i;
        unsigned range = 0;
        if (channel >= board->input_count) {
            return fail_usage(error, "%s has no channel %u: give --channels from 0 to %zu",
                              board->name, channel, board->input_count - 1);
        }
        if (channel % spacing != 0) {
            return fail_usage(error,
                              "on %s, input %u is the minus side of differential channel %u: "
                              "give even --channels, as in 0,2",
                              board->name, channel, channel - 1);
        }
        if (!daq_choose_range(device, channel, request->range_v, &range, error)) {
            return false;
        }
        plan->channel_list[i] = CR_PACK(channel, range, reference);
        plan->column[i] = i;
    }
    return true;
}

// Several boards refuse a list that is not in rising order, and the USB-DUX sigma just sorts it.
static void sort_channels(DaqPlan *plan, size_t count) {
    const DaqPlan asked = *plan;
    for (size_t i = 0; i < count; i++) {
        size_t place = 0;
        for (size_t other = 0; other < count; other++) {
            place += CR_CHAN(asked.channel_list[other]) < CR_CHAN(asked.channel_list[i]);
        }
        plan->channel_list[place] = asked.channel_list[i];
        plan->column[place] = i;
    }
}

static bool agree_timing(const DaqDevice *device, size_t count, double rate_hz, DaqPlan *plan,
                         Error *error) {
    const comedi_cmd *command = &plan->command;
    int result = negotiate(device, plan->channel_list, count, rate_hz, &plan->command);
    if (result == TEST_BAD_CHANNELS) {
        return fail_usage(
            error, "%s cannot scan these channels: give two --channels %s", device->board.name,
            plan->pairs_neighbours ? "in steps of two, as in 0,2" : "in a row from 0, as in 0,1");
    }
    // Without a scan timer, each scan starts as soon as the last one's conversions are done.
    double period_ns = command->scan_begin_src == TRIG_TIMER
                           ? command->scan_begin_arg
                           : (double)command->convert_arg * command->chanlist_len;
    if (result != 0 || period_ns == 0) {
        return fail(error,
                    "%s cannot stream %zu channels near %g Hz: give another --rate, or fewer "
                    "--channels",
                    device->board.name, count, rate_hz);
    }
    plan->rate_hz = 1e9 / period_ns;
    return true;
}

bool daq_agree_command(const DaqDevice *device, const DeviceRequest *request, DaqPlan *plan,
                       Error *error) {
    const DaqBoard *board = &device->board;
    // A driver silently accepts a reference that its board lacks.
    if (request->reference == REFERENCE_DIFFERENTIAL && !board->has_differential) {
        return fail_usage(error, "%s has no differential inputs: give --reference ground",
                          board->name);
    }
    int flags = comedi_get_subdevice_flags(device->handle, device->subdevice);
    unsigned reference = choose_reference(flags, request->reference);
    *plan = (DaqPlan){
        .sample_size = (flags & SDF_LSAMPL) != 0 ? sizeof(lsampl_t) : sizeof(sampl_t),
        .pairs_neighbours = reference == AREF_DIFF && pairs_neighbours(device, request->rate_hz),
    };
    size_t count =
        request->channel_count > 0 ? request->channel_count : size_min(2, board->input_count);
    if (!list_channels(device, request, reference, count, plan, error)) {
        return false;
    }
    sort_channels(plan, count);
    return agree_timing(device, count, request->rate_hz, plan, error);
}

#endif
