#include "formats/table/table_log.h"

#include "base/text.h"
#include "formats/file_input.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

static bool keep_rows(void *context, const Rows *rows, Error *error) {
    Rows *all = context;
    if ((all->count + rows->count) * (all->width + 1) > TABLE_MOST_LOG_CELLS) {
        return fail(error,
                    "it has more than the limit of %d cells for a log of readings: keep "
                    "the part that goes with the capture",
                    TABLE_MOST_LOG_CELLS);
    }
    if (!rows_reserve(all, rows->count)) {
        return fail_memory(error);
    }
    for (size_t row = 0; row < rows->count; row++) {
        const float *values = rows->values + row * rows->width;
        if (rows->lengths[row] > 0 &&
            (isfinite(rows->times[row]) || row_has_sample(values, rows->width))) {
            memcpy(all->values + all->count * all->width, values, all->width * sizeof *values);
            all->times[all->count++] = rows->times[row];
        }
    }
    return true;
}

// Takes the rows' times for the log. False when memory runs out.
static bool fill_log(TableLog *log, const Decoder *decoder, Rows *rows) {
    log->columns = calloc(rows->width, sizeof *log->columns);
    if (log->columns == NULL) {
        return false;
    }
    log->row_count = rows->count;
    log->column_count = rows->width;
    if (decoder_timing(decoder)->kind >= TIME_SECONDS) {
        log->times_s = rows->times;
        rows->times = NULL;
    }
    for (size_t i = 0; i < rows->width; i++) {
        TableLogColumn *column = &log->columns[i];
        text_copy(column->name, sizeof column->name, decoder_info(decoder)->channels[i].name);
        column->values = calloc(rows->count + 1, sizeof *column->values);
        if (column->values == NULL) {
            return false;
        }
        for (size_t row = 0; row < rows->count; row++) {
            float value = rows->values[row * rows->width + i];
            column->values[row] = isfinite(value) ? value : NAN;
        }
    }
    return true;
}

bool table_log_read(const char *path, TableLog *log, Error *error) {
    *log = (TableLog){0};
    int descriptor = file_input_open(path, error);
    if (descriptor < 0) {
        return false;
    }
    Decoder *decoder =
        file_input_understand(descriptor, &(FileOptions){0}, TABLE_OF_READINGS, error);
    Rows rows = {.width = decoder != NULL ? decoder_info(decoder)->channel_count : 0};
    bool is_read = decoder != NULL &&
                   file_input_decode(descriptor, decoder, (Progress){0}, keep_rows, &rows, error) &&
                   (fill_log(log, decoder, &rows) || fail_memory(error));
    if (!is_read) {
        fail(error, "%s: %s", text_input_name(path), error->message);
        table_log_free(log);
    }
    rows_free(&rows);
    decoder_destroy(decoder);
    close(descriptor);
    return is_read;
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
    for (size_t i = 0; i < log->column_count; i++) {
        free(log->columns[i].values);
    }
    free(log->columns);
    free(log->times_s);
    *log = (TableLog){0};
}
