#include "cli/device_options.h"

#include "base/text.h"

#include <math.h>

static bool option_input(const Option *option, const char *text, void *target, Error *error) {
    return option_text(option, text, target, error) && capture_check_input(text, error);
}

// The target is the whole CaptureOptions.
static bool option_channels(const Option *option, const char *text, void *target, Error *error) {
    CaptureOptions *options = target;
    double numbers[DEVICE_MOST_CHANNELS];
    size_t count = text_to_numbers(text, numbers, DEVICE_MOST_CHANNELS);
    bool is_valid = count > 0;
    for (size_t i = 0; i < count && is_valid; i++) {
        is_valid = numbers[i] >= 0 && numbers[i] <= option->most && numbers[i] == floor(numbers[i]);
        for (size_t before = 0; before < i; before++) {
            is_valid = is_valid && numbers[before] != numbers[i];
        }
        options->channels[i] = is_valid ? (unsigned)numbers[i] : 0;
    }
    options->channel_count = count;
    return is_valid || fail_usage(error,
                                  "--%s cannot be '%s': give up to %d different inputs, counted "
                                  "from 0, as in 0,1",
                                  option->name, text, DEVICE_MOST_CHANNELS);
}

static const char *const REFERENCES[] = {"ground", "differential", NULL};

const Option CAPTURE_OPTIONS[] = {
    {"input", "SOURCE",
     "comedi[:DEVICE], audio[:NAME], serial:PORT[:BAUD], file:PATH, sim[:SCENARIO] or - "
     "(default: comedi)",
     option_input, .offset = offsetof(CaptureOptions, input)},
    {"channels", "LIST", "the board's or sound card's inputs, counted from 0 (default: 0,1)",
     option_channels, .offset = 0, .most = 255},
    {"range", "V", "the highest voltage that the board has to measure (default: 5)", option_number,
     offsetof(CaptureOptions, range_v), .least = 0.001, .most = 1000},
    {"reference", "KIND", "the board's inputs: ground or differential (default: ground)",
     option_choice, offsetof(CaptureOptions, reference), .choices = REFERENCES},
    {0},
};

const Option DRIVE_OPTIONS[] = {
    {"drive-device", "NAME",
     "the sound card that drives the LEDs, by part of its name (default: the system's)",
     option_text, .offset = offsetof(DriveOptions, device)},
    {"level", "L", "the drive's amplitude as a share of full scale (default: 0.8)", option_number,
     offsetof(DriveOptions, level), .least = 0.001, .most = 1},
    {0},
};

const Option NO_DRIVE_OPTIONS[] = {
    {"no-drive", NULL, "play no tones: something else drives the LEDs", option_flag,
     .offset = offsetof(Bench, no_drive)},
    {0},
};
