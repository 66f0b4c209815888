#include "cli/shared_options.h"

#include "cli/option_units.h"
#include "dsp/poles.h"

#include <strings.h>

#define HIGHEST_RATE_HZ 1e10
#define LATEST_S 1e7

bool option_carriers(const Option *option, const char *text, void *target, Error *error) {
    Carriers carriers = {.search_anywhere = strcasecmp(text, "auto") == 0};
    if (!carriers.search_anywhere) {
        carriers.count = quantities_read(text, "HZ", carriers.hz, LED_COUNT);
        if (carriers.count == 0 || carriers.hz[0] <= 0 || carriers.hz[carriers.count - 1] <= 0) {
            return fail_usage(error, "--%s cannot be '%s': give frequencies in Hz, as in 500,327",
                              option->name, text);
        }
    }
    *(Carriers *)target = carriers;
    return true;
}

bool option_slots(const Option *option, const char *text, void *target, Error *error) {
    (void)option;
    return slot_pattern_parse(text, target, error);
}

static const char *const PROTOCOLS[] = {"auto", "text", "frames", "protocentral", NULL};
static const char *const DECIMALS[] = {"auto", "point", "comma", NULL};
const char *const SIGNAL_CHOICES[] = {"auto", "modulated", "multiplexed", "baseband", NULL};

const Option FILE_OPTIONS[] = {
    {"rate", "HZ", "sample rate; overrides the file's", option_number,
     offsetof(FileOptions, rate_hz), .least = 0.001, .most = HIGHEST_RATE_HZ},
    {"protocol", "NAME",
     "a serial stream's format: text, frames or protocentral (default: detected)", option_choice,
     offsetof(FileOptions, protocol), .choices = PROTOCOLS},
    {"decimal", "MARK", "a text table's decimal mark: point or comma (default: detected)",
     option_choice, offsetof(FileOptions, decimal), .choices = DECIMALS},
    {"variables", "NAMES", "a MATLAB file's variables to read, between commas (default: chosen)",
     option_text, .offset = offsetof(FileOptions, variables)},
    {0},
};

// clang-format off
#define SIGNAL_ROWS(base, option_column) \
    {"signal", "KIND", "modulated, multiplexed or baseband (default: detected)", option_choice, \
     (base) + offsetof(SignalOptions, signal), .choices = SIGNAL_CHOICES}, \
    {"carriers", "RED[,IR]", \
     "drive frequencies in Hz, or auto to search anywhere (default: the capture's own record, " \
     "else 500,327)", \
     option_carriers, .offset = (base) + offsetof(SignalOptions, carriers)}, \
    {"slots", "PATTERN", \
     "time slots as COUNT,RED,IR[,CLOCK_HZ], counted from 1 (default: 10,5,9,1100)", option_slots, \
     .offset = (base) + offsetof(SignalOptions, slots)}, \
    {"red", "COL", "the red LED's column or variable, by name or by number from 1", option_column, \
     .offset = (base) + offsetof(SignalOptions, red)}, \
    {"ir", "COL", "the IR LED's column", option_column, \
     .offset = (base) + offsetof(SignalOptions, ir)}, \
    {"ppg", "COL", "the one column that holds the signal", option_column, \
     .offset = (base) + offsetof(SignalOptions, ppg)}
// clang-format on

// The reader of the file learns the names too, since they choose among a MATLAB file's variables.
static bool option_file_column(const Option *option, const char *text, void *target, Error *error) {
    AnalysisOptions *options = (void *)((char *)target - option->offset);
    bool is_ok = option_text(option, text, target, error);
    options->file.columns[0] = options->signal.red;
    options->file.columns[1] = options->signal.ir;
    options->file.columns[2] = options->signal.ppg;
    return is_ok;
}

const Option SIGNAL_OPTIONS[] = {SIGNAL_ROWS(0, option_text), {0}};
const Option FILE_SIGNAL_OPTIONS[] = {
    SIGNAL_ROWS(offsetof(AnalysisOptions, signal), option_file_column), {0}};

const Option PART_OPTIONS[] = {
    {"from", "S", "start this many seconds into the capture", option_number,
     offsetof(SignalOptions, from_s), .most = LATEST_S},
    {"to", "S", "stop this many seconds into the capture", option_number,
     offsetof(SignalOptions, to_s), .least = 1e-9, .most = LATEST_S},
    {0},
};

const Option FILTER_OPTIONS[] = {
    {"tau", "S", "time constant of each section (default: 0.00907)", option_number,
     offsetof(SignalOptions, tau_s), .least = 1e-6, .most = POLES_LONGEST_TAU_S},
    {"alpha", "A", "the same as a weight per sample: tau = 1 / (A * rate)", option_number,
     offsetof(SignalOptions, alpha), .least = 1e-9, .most = 1},
    {"order", "N", "single-pole sections, 1 to 8 (default: 2)", option_count,
     offsetof(SignalOptions, order), .least = 1, .most = POLES_MOST_ORDER},
    {0},
};

static bool option_hold(const Option *option, const char *text, void *target, Error *error) {
    double times_s[2];
    if (quantities_read(text, "S", times_s, 2) != 2 || times_s[0] < 0 ||
        times_s[1] < times_s[0] + 1 || times_s[1] > LATEST_S) {
        return fail_usage(error,
                          "--%s cannot be '%s': give its start and a later end in seconds, as in "
                          "20,80",
                          option->name, text);
    }
    *(Span *)target = (Span){times_s[0], times_s[1]};
    return true;
}

const Option COMPARE_OPTIONS[] = {
    {"hold", "START,END", "the breath-hold's times in seconds (default: from the markers)",
     option_hold, .offset = offsetof(AnalysisOptions, hold)},
    {"compare", "FILE",
     "a reference oximeter's log, with time_s and any of hr_bpm, spo2_pct and resp_brpm",
     option_text, .offset = offsetof(AnalysisOptions, reference)},
    {0},
};
