#include "source/file.h"

#include "base/array.h"
#include "base/text.h"
#include "source/audio_file.h"
#include "source/table_log.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

typedef struct {
    Source source;
    TableLog log;
    size_t next;
} PlainTable;

static bool read_plain(FILE *stream, const char *path, TableLog *log, Error *error) {
    *log = (TableLog){.columns = calloc(SOURCE_MOST_CHANNELS, sizeof *log->columns)};
    char line[4096];
    size_t capacity = 0;
    bool has_time = false;
    while (fgets(line, sizeof line, stream) != NULL) {
        line[strcspn(line, "\r\n")] = '\0';
        if (line[0] == '#' || line[0] == '\0') {
            continue;
        }
        bool is_title = log->column_count == 0 && strchr("+-.0123456789", line[0]) == NULL;
        has_time = has_time || (is_title && strchr("tT", line[0]) != NULL);
        if (!is_title && log->row_count == capacity) {
            capacity = 2 * capacity + 1024;
            log->times_s = has_time ? realloc(log->times_s, capacity * sizeof(double)) : NULL;
            for (size_t i = 0; i < 16; i++) {
                log->columns[i].values = realloc(log->columns[i].values, capacity * sizeof(double));
            }
        }
        char *rest = line;
        size_t column = 0;
        for (size_t i = 0; rest != NULL && column < 16; i++) {
            char *cell = strsep(&rest, ",");
            double value = *cell != '\0' ? strtod(cell, NULL) : NAN;
            if (has_time && i == 0) {
                if (!is_title) {
                    log->times_s[log->row_count] = value;
                }
            } else if (is_title) {
                text_copy(log->columns[column++].name, 64, cell);
            } else {
                log->columns[column++].values[log->row_count] = isfinite(value) ? value : NAN;
            }
        }
        log->column_count = log->column_count > 0 ? log->column_count : column;
        log->row_count += !is_title;
    }
    fclose(stream);
    return (log->row_count > 0 && log->column_count > 0) ||
           fail(error, "%s holds no samples: export the capture as CSV or WAV", path);
}

bool table_log_read(const char *path, TableLog *log, Error *error) {
    FILE *stream = fopen(path, "r");
    return stream != NULL ? read_plain(stream, path, log, error)
                          : fail(error, "cannot open %s: %s", path, strerror(errno));
}

const double *table_log_column(const TableLog *log, const char *name) {
    for (size_t i = 0; i < log->column_count; i++) {
        if (strcasecmp(log->columns[i].name, name) == 0) {
            return log->columns[i].values;
        }
    }
    return NULL;
}

void table_log_free(TableLog *log) {
    for (size_t i = 0; log->columns != NULL && i < 16; i++) {
        free(log->columns[i].values);
    }
    free(log->columns);
    free(log->times_s);
    *log = (TableLog){0};
}

static ReadStatus plain_read(Source *source, float *frames, size_t most, size_t *count,
                             Error *error) {
    (void)error;
    PlainTable *table = (PlainTable *)source;
    for (; *count < most && table->next < table->log.row_count; table->next++, ++*count) {
        for (size_t i = 0; i < table->log.column_count; i++) {
            *frames++ = (float)table->log.columns[i].values[table->next];
        }
    }
    return *count > 0 ? READ_MORE : READ_END;
}

static bool plain_seek(Source *source, int64_t frame, Error *error) {
    (void)error;
    ((PlainTable *)source)->next = (size_t)frame;
    return true;
}

static void plain_close(Source *source) {
    table_log_free(&((PlainTable *)source)->log);
    free(source);
}

static Source *plain_open(int descriptor, const char *path, Error *error) {
    static const SourceDriver DRIVER = {plain_read, plain_seek, plain_close};
    PlainTable *table = calloc(1, sizeof *table);
    lseek(descriptor, 0, SEEK_SET);
    if (!read_plain(fdopen(descriptor, "r"), path, &table->log, error)) {
        plain_close(&table->source);
        return NULL;
    }
    const TableLog *log = &table->log;
    source_init(&table->source, &DRIVER, log->column_count);
    SourceInfo *info = &table->source.info;
    info->frame_count = (int64_t)log->row_count;
    text_copy(info->format, sizeof info->format, "text table");
    for (size_t i = 0; i < log->column_count && log->columns[i].name[0] != '\0'; i++) {
        text_copy(info->channels[i].name, 64, log->columns[i].name);
    }
    if (log->times_s != NULL) {
        size_t last = log->row_count - 1;
        info->rate_hz = (double)last / (log->times_s[last] - log->times_s[0]);
        text_copy(info->rate_from, sizeof info->rate_from, "the time column");
    }
    return &table->source;
}

Source *file_open(const char *path, const FileOptions *options, Error *error) {
    int descriptor = open(strcmp(path, "-") == 0 ? "/dev/stdin" : path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        fail(error, "cannot open %s: %s", path, strerror(errno));
        return NULL;
    }
    bool is_audio = false;
    Source *source = audio_file_open(descriptor, path, &is_audio, error);
    if (source == NULL && !is_audio) {
        close(descriptor);
        source = plain_open(open(path, O_RDONLY | O_CLOEXEC), path, error);
    } else if (source == NULL) {
        close(descriptor);
    }
    if (source != NULL && options->rate_hz > 0) {
        source->info.rate_hz = options->rate_hz;
        text_copy(source->info.rate_from, sizeof source->info.rate_from, "--rate");
    }
    return source;
}
