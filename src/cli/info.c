#include "base/array.h"
#include "base/text.h"
#include "cli/shared_options.h"
#include "cli/terminal.h"
#include "formats/file_input.h"
#include "output/json.h"
#include "output/sheet.h"

#include <math.h>
#include <stdlib.h>

enum { BLOCK_VALUES = 32768, SHOWN_DIGITS = 9 };

typedef struct {
    FileOptions file;
    bool json;
} Arguments;

typedef struct {
    double count, sum;
    float least, most;
} Tally;

typedef struct {
    int64_t frame_count;
    Tally channels[SOURCE_MOST_CHANNELS];
} Contents;

static const Option OPTIONS[] = {
    {"json", NULL, "print one JSON object", option_flag, .offset = offsetof(Arguments, json)},
    {0},
};

static const OptionGroup GROUPS[] = {
    {"Output", OPTIONS, 0},
    {"Reading the file", FILE_OPTIONS, offsetof(Arguments, file)},
    {0},
};

static void tally_block(Tally *tally, const float *values, size_t count, size_t stride) {
    Tally sums = *tally;
    for (size_t i = 0; i < count; i++) {
        float value = values[i * stride];
        if (!isnan(value)) {
            sums.least = sums.count == 0 || value < sums.least ? value : sums.least;
            sums.most = sums.count == 0 || value > sums.most ? value : sums.most;
            sums.sum += value;
            sums.count++;
        }
    }
    *tally = sums;
}

static bool read_contents(Source *source, Progress progress, Contents *contents, Error *error) {
    size_t width = source->info.channel_count;
    float block[BLOCK_VALUES];
    for (ReadStatus status = READ_MORE; status != READ_END;) {
        size_t count = 0;
        status = source_read(source, block, BLOCK_VALUES / width, &count, error);
        if (status == READ_FAILED) {
            return false;
        }
        for (size_t i = 0; i < width; i++) {
            tally_block(&contents->channels[i], block + i, count, width);
        }
        contents->frame_count += (int64_t)count;
        if (progress.report != NULL && source->info.frame_count > 0) {
            progress.report(progress.context,
                            (double)contents->frame_count / (double)source->info.frame_count);
        }
    }
    return true;
}

// A float's own digits, without those that widening it would add.
static json_t *json_sample(const Tally *tally, float value) {
    char text[32];
    for (int digits = 6;; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (strtof(text, NULL) == value || digits == SHOWN_DIGITS) {
            return json_significant(tally->count > 0 ? value : NAN, digits);
        }
    }
}

static bool print_json(const char *path, const Source *source, const Contents *contents,
                       Error *error) {
    const SourceInfo *info = &source->info;
    json_t *channels = json_array();
    for (size_t i = 0; i < info->channel_count; i++) {
        const Tally *tally = &contents->channels[i];
        json_t *channel =
            json_pack("{so so so so so}", "name", json_text(info->channels[i].name), "unit",
                      json_text(info->channels[i].unit), "mean",
                      json_significant(tally->sum / tally->count, SHOWN_DIGITS), "min",
                      json_sample(tally, tally->least), "max", json_sample(tally, tally->most));
        if (json_array_append_new(channels, channel) != 0) {
            json_decref(channels);
            return fail_memory(error);
        }
    }
    json_t *object =
        json_pack("{so so so so sI sb so so}", "file", json_text(path), "format",
                  json_text(info->format), "rate_hz", json_significant(info->rate_hz, SHOWN_DIGITS),
                  "rate_from", isnan(info->rate_hz) ? json_null() : json_text(info->rate_from),
                  "frames", (json_int_t)contents->frame_count, "simulated", info->is_simulated,
                  "channels", channels, "warnings", json_warnings(&source->warnings));
    return json_write_line(stdout, object, error);
}

static void print_signal(const Sheet *sheet, const SourceInfo *info) {
    char text[160] = "";
    text_copy(text, sizeof text, signal_name(info->signal));
    for (size_t i = 0; i < COUNT_OF(info->carriers_hz) && info->carriers_hz[i] > 0; i++) {
        text_append(text, sizeof text, "%s %g Hz", i == 0 ? " at" : " and", info->carriers_hz[i]);
    }
    if (info->slots[0] != '\0') {
        text_append(text, sizeof text, " in slots %s", info->slots);
    }
    if (info->signal != SIGNAL_UNKNOWN) {
        sheet_row(sheet, "Signal", STYLE_PLAIN, "%s, by the file's own record", text);
    }
    if (info->wavelengths_nm[0] > 0) {
        sheet_row(sheet, "LEDs", STYLE_PLAIN, "%g and %g nm, by the file's own record",
                  info->wavelengths_nm[0], info->wavelengths_nm[1]);
    }
}

static void print_text(const char *path, const Source *source, const Contents *contents) {
    const SourceInfo *info = &source->info;
    Sheet sheet = {stdout, terminal_has_colour(stdout)};
    sheet_row(&sheet, "File", STYLE_STRONG, "%s%s", text_input_name(path),
              info->is_simulated ? " (simulated)" : "");
    sheet_row(&sheet, "Format", STYLE_PLAIN, "%s", info->format);
    if (isnan(info->rate_hz)) {
        sheet_row(&sheet, "Rate", STYLE_CAUTION, "not in the file: give it with --rate");
        sheet_row(&sheet, "Frames", STYLE_PLAIN, "%lld", (long long)contents->frame_count);
    } else {
        sheet_row(&sheet, "Rate", STYLE_PLAIN, "%.*g Hz, from %s", info->rate_hz < 1e6 ? 6 : 12,
                  info->rate_hz < 1e6 ? info->rate_hz : round(info->rate_hz), info->rate_from);
        sheet_row(&sheet, "Frames", STYLE_PLAIN, "%lld (%.4g s)", (long long)contents->frame_count,
                  (double)contents->frame_count / info->rate_hz);
    }
    print_signal(&sheet, info);
    for (size_t i = 0; i < info->channel_count; i++) {
        const Channel *channel = &info->channels[i];
        const Tally *tally = &contents->channels[i];
        char label[32];
        snprintf(label, sizeof label, "Channel %zu", i + 1);
        if (tally->count == 0) {
            sheet_row(&sheet, label, STYLE_CAUTION, "%s: no values", channel->name);
            continue;
        }
        sheet_row(&sheet, label, STYLE_PLAIN, "%s: mean %.6g, from %.7g to %.7g%s%s", channel->name,
                  tally->sum / tally->count, tally->least, tally->most,
                  channel->unit[0] != '\0' ? " " : "", channel->unit);
    }
    sheet_warnings(&sheet, "Warning", &source->warnings);
}

static ExitStatus run(int argc, char **argv) {
    Arguments arguments = {.file.rows_as_written = true};
    Operands operands;
    Error error;
    if (!command_parse(&INFO_COMMAND, argc, argv, &arguments, &operands, &error)) {
        return terminal_fail(&error);
    }
    const char *path = operands.items[0];
    arguments.file.progress = terminal_progress();
    Source *source = file_open(path, &arguments.file, &error);
    // A table has been read once it is open; audio is read only now.
    Contents contents = {0};
    bool is_ok = source != NULL && read_contents(source, terminal_progress(), &contents, &error);
    terminal_clear_progress();
    if (is_ok && arguments.json) {
        is_ok = print_json(path, source, &contents, &error);
    } else if (is_ok) {
        print_text(path, source, &contents);
    }
    source_close(source);
    return is_ok ? STATUS_DONE : terminal_fail(&error);
}

const Command INFO_COMMAND = {
    .name = "info",
    .synopsis = "FILE",
    .summary = "How a file is read: format, rate, channels",
    .details = "Values are in base units, such as V and not mV. Time and index columns are no "
               "channels, and the channels' numbers are those that --red, --ir and --ppg take. "
               "'man 5 pulselock' tells what can be read.",
    .example = "pulselock info scope.csv\n"
               "pulselock info arduino.log --rate 100 --json",
    .least_operands = 1,
    .most_operands = 1,
    .groups = GROUPS,
    .run = run,
};
