#include "instrument/capture.h"

#include "base/array.h"
#include "base/text.h"
#include "devices/capture_thread.h"
#include "devices/daq/daq.h"
#include "devices/paced.h"
#include "devices/rate_meter.h"
#include "devices/serial/serial.h"
#include "devices/sound/line_in.h"
#include "dsp/carrier_choice.h"
#include "instrument/analysis.h"
#include "simulator/simulator.h"

#include <math.h>
#include <string.h>

// A device's timer rounds the rate by less than this share. More is a limit of the device.
static const double LARGEST_ROUNDING = 0.1;

// `detail` is what follows the colon in --input, or NULL.
typedef Source *InputOpener(const char *detail, const CaptureOptions *options, Error *error);

typedef struct {
    const char *name;
    InputOpener *open;
    const char *needs; // an example of the detail, where there must be one
    bool is_analogue;  // it samples a photodiode whose LEDs the sound card drives
    bool is_paced;     // it has to be slowed down to real time
} Input;

static DeviceRequest device_request(const char *name, const CaptureOptions *options) {
    return (DeviceRequest){name,
                           options->file.rate_hz,
                           options->channel_count,
                           options->channels,
                           options->range_v,
                           options->reference};
}

static Source *open_comedi(const char *detail, const CaptureOptions *options, Error *error) {
    DeviceRequest request = device_request(detail, options);
    return daq_open(&request, error);
}

static Source *open_audio(const char *detail, const CaptureOptions *options, Error *error) {
    DeviceRequest request = device_request(detail, options);
    return line_in_open(&request, error);
}

static Source *open_serial(const char *detail, const CaptureOptions *options, Error *error) {
    return serial_open(detail != NULL ? detail : "-", &options->file, error);
}

static Source *open_file(const char *detail, const CaptureOptions *options, Error *error) {
    return analysis_open(detail, &options->file, error);
}

static Source *open_simulator(const char *detail, const CaptureOptions *options, Error *error) {
    return simulator_open_live(detail, options->signal, options->carriers_hz,
                               options->slots[0] != '\0' ? options->slots : NULL,
                               options->file.rate_hz, options->knobs, error);
}

static const Input INPUTS[] = {
    {"comedi", open_comedi, .is_analogue = true},
    {"audio", open_audio, .is_analogue = true},
    {"serial", open_serial, .needs = "/dev/ttyACM0"},
    {"file", open_file, .needs = "hold.wav", .is_paced = true},
    {"sim", open_simulator, .is_paced = true},
    {"-", open_serial, .needs = NULL},
};

static const Input *find_input(const char *text, const char **detail, Error *error) {
    text = text != NULL ? text : INPUTS[0].name;
    size_t length = text[0] == '-' ? strlen(text) : strcspn(text, ":");
    *detail = text[length] == ':' && text[length + 1] != '\0' ? text + length + 1 : NULL;
    for (const Input *input = INPUTS; input < INPUTS + COUNT_OF(INPUTS); input++) {
        if (strlen(input->name) != length || strncmp(input->name, text, length) != 0) {
            continue;
        }
        if (input->needs != NULL && *detail == NULL) {
            fail_usage(error, "--input %s needs a name after it: give one as in %s:%s", input->name,
                       input->name, input->needs);
            return NULL;
        }
        return input;
    }
    fail_usage(error,
               "--input cannot be '%s': give comedi[:DEVICE], audio[:NAME], "
               "serial:PORT[:BAUD], file:PATH, sim[:SCENARIO] or -",
               text);
    return NULL;
}

bool capture_check_input(const char *input, Error *error) {
    const char *detail = NULL;
    return find_input(input, &detail, error) != NULL;
}

bool capture_needs_drive(const char *input) {
    const char *detail = NULL;
    Error ignored;
    const Input *found = find_input(input, &detail, &ignored);
    return found != NULL && found->is_analogue;
}

bool capture_is_simulated(const char *input) {
    const char *detail = NULL;
    const Input *found = find_input(input, &detail, &(Error){0});
    return found != NULL && found->open == open_simulator;
}

const char *capture_file(const char *input) {
    const char *detail = NULL;
    const Input *found = find_input(input, &detail, &(Error){0});
    bool is_piped =
        found != NULL && found->open == open_serial && (detail == NULL || strcmp(detail, "-") == 0);
    return is_piped ? "-" : found != NULL && found->open == open_file ? detail : NULL;
}

bool capture_check_rate(const double carriers_hz[2], double rate_hz, Error *error) {
    double highest_hz = fmax(carriers_hz[LED_RED], carriers_hz[LED_IR]);
    double clear_hz[LED_COUNT];
    if (highest_hz == 0 || highest_hz <= carrier_limit_hz(rate_hz)) {
        return true;
    }
    if (!carriers_suggest(NULL, rate_hz, carriers_hz, clear_hz)) {
        return fail(error,
                    "the input runs at %.6g Hz, too slow for a carrier of %g Hz or for any clear "
                    "pair: give a higher --rate, fewer --channels, or --input audio",
                    rate_hz, highest_hz);
    }
    return fail(error,
                "the input runs at %.6g Hz, too slow for a carrier of %g Hz: give --carriers %g,%g",
                rate_hz, highest_hz, clear_hz[LED_RED], clear_hz[LED_IR]);
}

// Adds what the user has said of the bench to what the source knows, for the recording to carry.
static bool describe_bench(const Input *input, const CaptureOptions *options, SourceInfo *info,
                           Error *error) {
    if (options->signal != SIGNAL_UNKNOWN) {
        info->signal = options->signal;
    }
    if (info->slots[0] == '\0') {
        text_copy(info->slots, sizeof info->slots, options->slots);
    }
    if (info->signal == SIGNAL_BASEBAND || info->signal == SIGNAL_MULTIPLEXED ||
        info->carriers_hz[0] > 0) {
        return true;
    }
    if (!capture_check_rate(options->carriers_hz, info->rate_hz, error)) {
        // A slow stream from elsewhere is a plain pulse wave.
        return !input->is_analogue;
    }
    memcpy(info->carriers_hz, options->carriers_hz, sizeof info->carriers_hz);
    return true;
}

static bool is_measured(const SourceInfo *info) {
    return strcmp(info->rate_from, RATE_FROM_CLOCK) == 0;
}

// A pipe may replay a saved stream at any speed, so its pace says nothing of its rate.
static CaptureHabits habits_of(const Input *input, const CaptureOptions *options,
                               const SourceInfo *info) {
    bool is_pipe = !input->is_paced && capture_file(options->input) != NULL;
    return (CaptureHabits){.can_wait = is_pipe || (input->is_paced && options->unpaced),
                           .can_freeze = input->is_analogue,
                           .has_own_clock = !is_pipe && !input->is_paced && !is_measured(info)};
}

static void note_rate_limit(Source *source, double asked_hz) {
    const SourceInfo *info = &source->info;
    if (asked_hz > 0 && fabs(info->rate_hz / asked_hz - 1) > LARGEST_ROUNDING &&
        !is_measured(info)) {
        warnings_add(&source->warnings, WARNING_RATE_CHANGED,
                     "%s cannot run at %g Hz, so its nearest rate is used: give --rate %.6g, or "
                     "leave --rate out",
                     info->rate_from, asked_hz, info->rate_hz);
    }
}

Source *capture_open(const CaptureOptions *options, Error *error) {
    const char *detail = NULL;
    const Input *input = find_input(options->input, &detail, error);
    Source *source = input != NULL ? input->open(detail, options, error) : NULL;
    if (source != NULL && input->is_paced && !options->unpaced) {
        source = paced_open(source, error);
    }
    if (source != NULL) {
        source = capture_thread_start(source, habits_of(input, options, &source->info), error);
    }
    if (source == NULL) {
        return NULL;
    }
    if (!describe_bench(input, options, &source->info, error)) {
        source_close(source);
        return NULL;
    }
    if (input->is_analogue) {
        note_rate_limit(source, options->file.rate_hz);
    }
    source->info.frame_count = -1;
    return source;
}
