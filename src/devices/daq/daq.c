// Streams from a comedi board: reads its scans, converts them to volts, and restarts it after an
// overrun.
#include "devices/daq/daq.h"

#ifdef HAVE_COMEDI

#include "base/array.h"
#include "base/os/clock.h"
#include "base/text.h"
#include "devices/daq/setup.h"
#include "devices/timekeeper.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BUFFER_BYTES = 65536, USUAL_RATE_HZ = 22050 };

// The kernel's buffer should last this long, in case the reading thread is held up.
static const double KERNEL_BUFFER_S = 2;

// Reading at each interrupt would wake the thread hundreds of times a second.
static const double READ_INTERVAL_S = 0.02;

// A board that overruns this often with no scan in between will never deliver.
enum { MOST_EMPTY_RESTARTS = 10 };

typedef struct {
    Source source;
    DaqDevice device;
    DaqPlan plan;
    Timekeeper keeper;
    uint64_t gap_frames; // still to be delivered
    int empty_restarts;
    bool is_drained;
    size_t held; // bytes of a scan that the last read ended in
    unsigned char bytes[BUFFER_BYTES];
} Daq;

static bool start_command(Daq *daq, Error *error) {
    comedi_cmd command = daq->plan.command;
    if (comedi_command(daq->device.handle, &command) < 0 ||
        (command.start_src == TRIG_INT &&
         comedi_internal_trigger(daq->device.handle, daq->device.subdevice, 0) < 0)) {
        return daq_fail(&daq->device, comedi_errno(), error);
    }
    daq->held = 0;
    return true;
}

static bool restart(Daq *daq, Error *error) {
    if (++daq->empty_restarts > MOST_EMPTY_RESTARTS) {
        return fail(error, "%s overruns as soon as it starts: give a lower --rate",
                    daq->device.board.path);
    }
    comedi_cancel(daq->device.handle, daq->device.subdevice);
    if (!start_command(daq, error)) {
        return false;
    }
    daq->gap_frames = timekeeper_bridge(&daq->keeper, clock_now_s());
    return true;
}

static size_t deliver_gap(Daq *daq, float *frames, size_t most) {
    size_t count = daq->gap_frames < most ? (size_t)daq->gap_frames : most;
    for (size_t i = 0; i < count * daq->source.info.channel_count; i++) {
        frames[i] = NAN;
    }
    daq->gap_frames -= count;
    return count;
}

// Converts the whole scans that are held, and keeps the rest.
static size_t deliver_scans(Daq *daq, float *frames) {
    size_t channel_count = daq->source.info.channel_count;
    size_t sample_size = daq->plan.sample_size;
    size_t count = daq->held / (channel_count * sample_size);
    const unsigned char *next = daq->bytes;
    for (size_t frame = 0; frame < count; frame++, frames += channel_count) {
        for (size_t i = 0; i < channel_count; i++, next += sample_size) {
            sampl_t narrow = 0;
            lsampl_t wide = 0;
            if (sample_size == sizeof narrow) {
                memcpy(&narrow, next, sizeof narrow);
            } else {
                memcpy(&wide, next, sizeof wide);
            }
            frames[daq->plan.column[i]] =
                (float)comedi_to_physical(wide | narrow, &daq->plan.to_volts[i]);
        }
    }
    daq->held -= (size_t)(next - daq->bytes);
    memmove(daq->bytes, next, daq->held);
    return count;
}

// An NI board hands over what its FIFO holds when asked. Waking as soon as samples come lets their
// rate be measured well, also where they come in large blocks.
static void await_samples(const DaqDevice *device) {
    comedi_poll(device->handle, device->subdevice);
    poll(&(struct pollfd){.fd = comedi_fileno(device->handle), .events = POLLIN}, 1,
         (int)(1000 * READ_INTERVAL_S));
}

static ReadStatus daq_read(Source *source, float *frames, size_t most, size_t *count,
                           Error *error) {
    Daq *daq = (Daq *)source;
    if (daq->gap_frames > 0) {
        *count = deliver_gap(daq, frames, most);
        return READ_MORE;
    }
    if (daq->is_drained) {
        clock_sleep_s(READ_INTERVAL_S);
    }
    size_t scan_size = source->info.channel_count * daq->plan.sample_size;
    size_t wanted = size_min(most, BUFFER_BYTES / scan_size) * scan_size - daq->held;
    ssize_t size = read(comedi_fileno(daq->device.handle), daq->bytes + daq->held, wanted);
    int cause = size < 0 ? errno : 0;
    daq->is_drained = size > 0 && size < (ssize_t)wanted;
    if (size > 0) {
        daq->held += (size_t)size;
        *count = deliver_scans(daq, frames);
        timekeeper_set_rate(&daq->keeper, source->info.rate_hz);
        timekeeper_count(&daq->keeper, *count, clock_now_s());
        daq->empty_restarts = 0;
        return READ_MORE;
    }
    if (cause == EAGAIN || cause == EINTR) {
        await_samples(&daq->device);
        return READ_MORE;
    }
    // An overrun shows as EPIPE, once the buffer is empty; other stops as the end of the file.
    bool goes_on =
        cause == EPIPE || size == 0 ? restart(daq, error) : daq_fail(&daq->device, cause, error);
    return goes_on ? READ_MORE : READ_FAILED;
}

static void daq_close(Source *source) {
    Daq *daq = (Daq *)source;
    // Closing cancels the command.
    comedi_close(daq->device.handle);
    free(daq);
}

static const SourceDriver DRIVER = {daq_read, NULL, daq_close};

static void describe(Daq *daq) {
    const DaqDevice *device = &daq->device;
    source_init(&daq->source, &DRIVER, daq->plan.command.chanlist_len);
    SourceInfo *info = &daq->source.info;
    info->rate_hz = daq->plan.rate_hz;
    text_append(info->format, sizeof info->format, "comedi: %s%s%s", device->board.name,
                daq->plan.pairs_neighbours ? ", each even input against the next" : "",
                daq->plan.lacks_calibration ? ", not calibrated" : "");
    text_copy(info->rate_from, sizeof info->rate_from, "the board");
    for (size_t i = 0; i < info->channel_count; i++) {
        Channel *channel = &info->channels[daq->plan.column[i]];
        lsampl_t top = comedi_get_maxdata(device->handle, device->subdevice,
                                          CR_CHAN(daq->plan.channel_list[i]));
        text_copy(channel->unit, sizeof channel->unit, "V");
        // Rounded as the samples are, so that one at the rail equals it.
        channel->rail_low = (float)comedi_to_physical(0, &daq->plan.to_volts[i]);
        channel->rail_high = (float)comedi_to_physical(top, &daq->plan.to_volts[i]);
    }
}

// If the driver refuses, the present buffer has to do.
static void enlarge_buffer(const Daq *daq) {
    const DaqDevice *device = &daq->device;
    double wanted = KERNEL_BUFFER_S * daq->plan.rate_hz *
                    (double)(daq->source.info.channel_count * daq->plan.sample_size);
    wanted = fmin(wanted, comedi_get_max_buffer_size(device->handle, device->subdevice));
    if (wanted > comedi_get_buffer_size(device->handle, device->subdevice)) {
        comedi_set_buffer_size(device->handle, device->subdevice, (unsigned)wanted);
    }
}

static bool start(Daq *daq, DeviceRequest request, Error *error) {
    request.rate_hz = request.rate_hz > 0 ? request.rate_hz : USUAL_RATE_HZ;
    if (!daq_agree_command(&daq->device, &request, &daq->plan, error) ||
        !daq_calibrate(&daq->device, &daq->plan, error)) {
        return false;
    }
    describe(daq);
    enlarge_buffer(daq);
    fcntl(comedi_fileno(daq->device.handle), F_SETFL, O_NONBLOCK);
    if (!start_command(daq, error)) {
        return false;
    }
    daq->keeper = timekeeper_start(daq->plan.rate_hz);
    timekeeper_count(&daq->keeper, 0, clock_now_s());
    return true;
}

Source *daq_open(const DeviceRequest *request, Error *error) {
    Daq *daq = calloc(1, sizeof *daq);
    if (daq == NULL) {
        fail_memory(error);
        return NULL;
    }
    // Above 0, comedilib prints messages of its own.
    comedi_loglevel(0);
    if (!daq_find(request->name, &daq->device, error)) {
        free(daq);
        return NULL;
    }
    if (!start(daq, *request, error)) {
        daq_close(&daq->source);
        return NULL;
    }
    return &daq->source;
}

#else

Source *daq_open(const DeviceRequest *request, Error *error) {
    (void)request;
    fail(error, "this pulselock was built without comedilib: use --input audio (line-in), "
                "serial:PORT, file:PATH or sim, or install comedilib and build again");
    return NULL;
}

#endif
