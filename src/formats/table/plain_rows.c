#include "formats/table/plain_rows.h"

#include "base/number.h"

// Returns the line's ending, or NULL if it is not plain.
static inline const char *read_row(const char *text, const Column *column, const Column *last,
                                   Dialect dialect, double *time, float *values) {
    for (;; column++) {
        while (*text == ' ') {
            text++;
        }
        double value = 0;
        const char *end = number_parse_padded(text, dialect.mark, &value);
        if (end == NULL) {
            if (column->role != ROLE_IGNORED) {
                return NULL;
            }
            end = text;
        } else if (column->role == ROLE_CHANNEL) {
            *values++ = sample_from(value * column->title.scale);
        } else if (column->role == ROLE_TIME) {
            *time = value * column->title.scale;
        }
        if (column == last) {
            return *end == '\n' || *end == '\r' ? end : NULL;
        }
        if (*end != dialect.delimiter) {
            return NULL;
        }
        text = end + 1;
    }
}

size_t plain_rows_read(Lines *lines, const Layout *layout, Rows *rows) {
    const Dialect dialect = layout->dialect;
    const Column *last = layout->columns + layout->column_count - 1;
    const char *ending = lines->buffer + lines->start;
    size_t count = rows->count;
    for (; count < rows->capacity && (*ending == '\n' || *ending == '\r'); count++) {
        const char *text = ending + 1 + (ending[0] == '\r' && ending[1] == '\n');
        rows->times[count] = NAN;
        const char *end = read_row(text, layout->columns, last, dialect, &rows->times[count],
                                   rows->values + count * rows->width);
        if (end == NULL || end - text > TABLE_MOST_LINE_BYTES) {
            break;
        }
        rows->lengths[count] = (uint32_t)(end - text);
        ending = end;
    }
    size_t added = count - rows->count;
    rows->count = count;
    lines->start = (size_t)(ending - lines->buffer);
    lines->number += added;
    return added;
}
