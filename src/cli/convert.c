#include "cli/convert.h"

#include "base/os/safe_file.h"
#include "base/text.h"
#include "cli/outputs.h"
#include "cli/shared_options.h"
#include "cli/terminal.h"
#include "formats/audio/recorder.h"
#include "formats/description_file.h"
#include "formats/matlab/matlab_writer.h"
#include "output/sample_table.h"

#include <math.h>
#include <string.h>

typedef struct {
    AnalysisOptions reading;
    const char *output;
    CaptureWriter *write;
    char described_table[PATH_SIZE];
} Arguments;

static const Option OPTIONS[] = {
    {"output", "FILE", "a name that ends in .csv, .mat or .wav, or - for CSV on standard output",
     option_text, offsetof(Arguments, output), .letter = 'o'},
    {0},
};

static const OptionGroup GROUPS[] = {
    {"Output", OPTIONS, 0},
    {"Reading the file", FILE_OPTIONS, offsetof(Arguments, reading.file)},
    {NULL, PART_OPTIONS, offsetof(Arguments, reading.signal)},
    {0},
};

static bool write_csv(Source *source, const char *path, Progress progress, Error *error) {
    return sample_table_write(source, path, (SampleTableStyle){.comments = ""}, progress, error);
}

// Markers go by a capture's name, so the output must not take up ones whose times do not fit it.
static bool check_markers(const Arguments *arguments, const char *capture, Error *error) {
    char markers[PATH_SIZE];
    char own[PATH_SIZE];
    char owner[PATH_SIZE];
    if (!markers_path(arguments->output, markers, sizeof markers) ||
        file_kind(markers) == KIND_NOTHING ||
        !outputs_find_marker_owner(arguments->output, owner)) {
        return true;
    }
    bool are_own =
        markers_path(capture, own, sizeof own) && !safe_file_spares(markers, own, &(Error){0});
    return (are_own && arguments->reading.signal.from_s == 0) ||
           fail(error,
                "%s would take up the markers of %s, which do not fit it: choose another name",
                arguments->output, owner);
}

static bool check_arguments(Arguments *arguments, const char *capture, Error *error) {
    const char *output = arguments->output;
    if (output == NULL) {
        return fail_usage(error, "convert needs a file to write: give -o FILE.csv, .mat or .wav");
    }
    arguments->write = text_ends_with(output, ".csv") || strcmp(output, "-") == 0 ? write_csv
                       : text_ends_with(output, ".mat")                           ? matlab_write
                       : text_ends_with(output, ".wav") ? recorder_write_whole
                                                        : NULL;
    if (arguments->write == NULL) {
        return fail_usage(error, "the name '%s' tells no format: end it in .csv, .mat or .wav",
                          output);
    }
    return outputs_check(output, KIND_CONVERTED, capture, &arguments->reading, error) &&
           check_markers(arguments, capture, error) &&
           (arguments->write != write_csv ||
            outputs_place_description(output, arguments->described_table, error));
}

// Leaves the source at the start of the part, and sets how many frames that has.
static bool seek_part(Source *source, const SignalOptions *part, int64_t *count, Error *error) {
    const SourceInfo *info = &source->info;
    double first = round(part->from_s * info->rate_hz);
    double end = fmin((double)info->frame_count,
                      part->to_s > 0 ? round(part->to_s * info->rate_hz) : INFINITY);
    if (first >= end) {
        return fail_usage(error,
                          "--from and --to leave no sample of the capture's %.6g s: give a part "
                          "within that",
                          (double)info->frame_count / info->rate_hz);
    }
    *count = (int64_t)(end - first);
    return source_seek(source, (int64_t)first, error);
}

// The part as a source of its own, since a file's reader relies on the length that it has found.
typedef struct {
    Source source;
    Source *whole;
} PartSource;

static ReadStatus read_part(Source *source, float *frames, size_t most, size_t *count,
                            Error *error) {
    return source_read(((PartSource *)source)->whole, frames, most, count, error);
}

static bool convert(const Arguments *arguments, Source *source, Error *error) {
    static const SourceDriver DRIVER = {.read = read_part};
    PartSource part = {{.driver = &DRIVER, .info = source->info}, source};
    SourceInfo *info = &part.source.info;
    info->derivation = DERIVED_BY_CONVERT;
    return seek_part(source, &arguments->reading.signal, &info->frame_count, error) &&
           arguments->write(&part.source, arguments->output, terminal_progress(), error) &&
           description_save(arguments->described_table, info, error);
}

static ExitStatus run(int argc, char **argv) {
    Arguments arguments = {0};
    Operands operands;
    Error error;
    if (!command_parse(&CONVERT_COMMAND, argc, argv, &arguments, &operands, &error) ||
        !check_arguments(&arguments, operands.items[0], &error)) {
        return terminal_fail(&error);
    }
    arguments.reading.file.progress = terminal_progress();
    Source *source = analysis_open(operands.items[0], &arguments.reading.file, &error);
    bool is_ok = source != NULL && convert(&arguments, source, &error);
    terminal_clear_progress();
    if (is_ok) {
        terminal_warn(&source->warnings);
    }
    source_close(source);
    return is_ok ? STATUS_DONE : terminal_fail(&error);
}

const Command CONVERT_COMMAND = {
    .name = "convert",
    .synopsis = "FILE -o OUT",
    .summary = "The raw samples in their own units, as CSV, MATLAB or WAV",
    .details = "A recording stores its samples scaled, so audioread does not give volts; .csv and "
               ".mat do. A .mat file holds data, with a column for each channel, and the rate fs. "
               "A missing sample is NaN.",
    .example = "pulselock convert hold.wav -o hold.mat\n"
               "pulselock convert hold.wav --from 30 --to 40 -o part.csv",
    .least_operands = 1,
    .most_operands = 1,
    .groups = GROUPS,
    .run = run,
};
