#include "formats/table/plain_rows.h"

#include "base/number.h"

#include <math.h>

// Returns the line's ending, or NULL if it is not plain.
static inline const char *read_row(const char *text, const Target *target, const Target *last,
                                   Dialect dialect, double *time, float *values) {
    for (;; target++) {
        while (*text == ' ') {
            text++;
        }
        double value = 0;
        const char *end = number_parse_padded(text, dialect.mark, &value);
        if (end == NULL) {
            if (target->slot != SLOT_IGNORED) {
                return NULL;
            }
            end = text;
        } else if (target->slot >= 0) {
            values[target->slot] = sample_from(value * target->scale);
        } else if (target->slot == SLOT_TIME) {
            *time = value * target->scale;
        }
        if (target == last) {
            return *end == '\n' || *end == '\r' ? end : NULL;
        }
        if (*end != dialect.delimiter) {
            return NULL;
        }
        text = end + 1;
    }
}

size_t plain_rows_read(Lines *lines, const Layout *layout, const Target *targets, Rows *rows) {
    const Dialect dialect = layout->dialect;
    const Target *last = targets + layout->column_count - 1;
    const char *ending = lines->buffer + lines->start;
    size_t count = rows->count;
    for (; count < rows->capacity && (*ending == '\n' || *ending == '\r'); count++) {
        const char *text = ending + 1 + (ending[0] == '\r' && ending[1] == '\n');
        rows->times[count] = NAN;
        const char *end = read_row(text, targets, last, dialect, &rows->times[count],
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
