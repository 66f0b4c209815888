#include "output/sample_table.h"

#include "base/os/safe_file.h"
#include "base/text.h"
#include "output/csv.h"

#include <errno.h>
#include <math.h>

// Seven digits give back what was typed or printed, and nine give back any float.
enum { SHORT_DIGITS = 7, EXACT_DIGITS = 9 };

typedef struct {
    Csv csv;
    const SourceInfo *info;
    const char *path;
    int decimals;
} SampleTable;

static int digits_for(float value) {
    double scale = pow(10, SHORT_DIGITS - 1 - floor(log10(fabs((double)value))));
    return (float)(round(value * scale) / scale) == value ? SHORT_DIGITS : EXACT_DIGITS;
}

static void write_titles(Csv *csv, const SourceInfo *info) {
    csv_text(csv, "time_s");
    for (size_t i = 0; i < info->channel_count; i++) {
        const Channel *channel = &info->channels[i];
        char title[sizeof channel->name + sizeof channel->unit + sizeof " ()"] = "";
        text_append(title, sizeof title, "%s (%s)", channel->name, channel->unit);
        csv_text(csv, channel->unit[0] != '\0' ? title : channel->name);
    }
    csv_end_row(csv);
}

static bool write_rows(void *context, int64_t first, const float *frames, size_t count,
                       Error *error) {
    SampleTable *table = context;
    const SourceInfo *info = table->info;
    int time_decimals = (int)fmax(0, ceil(log10(info->rate_hz)) + 3);
    for (size_t i = 0; i < count; i++) {
        double time_s = ((double)first + (double)i) / info->rate_hz;
        if (time_decimals <= EXACT_DIGITS) {
            csv_fixed(&table->csv, time_s, time_decimals);
        } else {
            csv_significant(&table->csv, time_s, EXACT_DIGITS);
        }
        for (size_t channel = 0; channel < info->channel_count; channel++, frames++) {
            if (isnan(*frames)) {
                csv_text(&table->csv, "NaN");
            } else if (table->decimals > 0) {
                csv_fixed(&table->csv, *frames, table->decimals);
            } else {
                csv_significant(&table->csv, *frames, digits_for(*frames));
            }
        }
        csv_end_row(&table->csv);
    }
    return !ferror(table->csv.stream) || safe_file_fail(table->path, errno, error);
}

bool sample_table_write(Source *source, const char *path, SampleTableStyle style, Progress progress,
                        Error *error) {
    SafeFile file;
    if (!safe_file_open(&file, path, error)) {
        return false;
    }
    SampleTable table = {{.stream = file.stream}, &source->info, path, style.decimals};
    fputs(style.comments, file.stream);
    write_titles(&table.csv, &source->info);
    if (!file_pour(source, write_rows, &table, progress, error)) {
        safe_file_abandon(&file);
        return false;
    }
    csv_flush(&table.csv);
    return safe_file_commit(&file, error);
}
