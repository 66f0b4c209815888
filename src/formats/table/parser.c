#include "formats/table/parser.h"

#include "base/array.h"
#include "base/text.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

enum {
    ROOM_AHEAD = 512, // rows
    // In one column, fewer blank lines than this are spacing; more are empty cells.
    LEAST_BLANK_GAP = 3,
    // One row of bare delimiters is a spreadsheet's spacing; more are empty cells.
    LEAST_EMPTY_ROWS = 2,
    // A message that comes so often in a row, as "No finger" does, stands in for samples.
    LEAST_REPEATS = 5,
    MOST_NOISE_BYTES = 8,
};

// A line this much longer than usual is two that have lost the ending between them.
static const double JOINED_LENGTH = 1.6;

// Some scopes write 9.9e37 for a value over range; nothing real comes near it.
static const double OVER_RANGE = 9e37;

static float sample_from(double value) {
    return fabs(value) >= OVER_RANGE ? INFINITY : (float)value;
}

static void start_row(Parser *parser) {
    parser->time = NAN;
    row_clear(parser->values, parser->layout->info.channel_count);
    parser->length = parser->forms_gathered = 0;
    parser->last_form = NULL;
}

void parser_start(Parser *parser, const Layout *layout) {
    parser->layout = layout;
    parser->lines.encoding = layout->encoding;
    parser->is_plain =
        layout->dialect.delimiter != '\0' && layout->dialect.delimiter != layout->dialect.mark;
    parser->usual_blanks = SIZE_MAX;
    parser->cells.reads_stopwatch = layout->is_log;
    for (size_t i = 0; i < layout->column_count; i++) {
        parser->is_plain = parser->is_plain && !layout->columns[i].is_clock;
    }
    start_row(parser);
}

static void gather(Parser *parser, size_t first_column, size_t count, const Line *line) {
    for (size_t i = 0; i < count; i++) {
        const Cell *cell = &parser->cells.items[i];
        const Column *column = &parser->layout->columns[first_column + i];
        if (cell->kind != (column->is_clock ? CELL_CLOCK : CELL_NUMBER)) {
            continue;
        }
        double value = cell->value * (cell->unit != NULL ? 1 : column->title.scale);
        if (column->role == ROLE_TIME) {
            parser->time =
                column->is_clock ? stamp_clock_advance(&parser->clock, &cell->stamp) : value;
        } else if (column->role == ROLE_CHANNEL) {
            parser->values[column->channel] = sample_from(value);
        }
    }
    parser->length += line->length;
}

// Channels that take turns, each on a row with a time of its own, share the first one's row.
static bool join_last_row(const Parser *parser, Rows *rows) {
    if (rows->count == 0 || parser->layout->is_log || isnan(parser->time) ||
        !row_has_sample(parser->values, rows->width)) {
        return false;
    }
    float *last = rows->values + (rows->count - 1) * rows->width;
    bool is_apart = row_has_sample(last, rows->width);
    for (size_t i = 0; i < rows->width && is_apart; i++) {
        is_apart = isnan(last[i]) || isnan(parser->values[i]);
    }
    for (size_t i = 0; i < rows->width && is_apart; i++) {
        last[i] = isnan(last[i]) ? parser->values[i] : last[i];
    }
    return is_apart;
}

static bool end_row(Parser *parser, Rows *rows) {
    if (join_last_row(parser, rows)) {
        start_row(parser);
        return true;
    }
    if (!rows_reserve(rows, 1)) {
        return false;
    }
    rows->times[rows->count] = parser->time;
    memcpy(rows->values + rows->count * rows->width, parser->values, rows->width * sizeof(float));
    rows->lengths[rows->count++] = (uint32_t)parser->length;
    parser->row_count++;
    parser->repeats = 0;
    start_row(parser);
    return true;
}

static bool add_lost(const Parser *parser, const Line *line, Rows *rows) {
    double lines = (double)line->length / (double)parser->layout->line_length;
    return rows_insert_empty(rows, rows->count,
                             lines < JOINED_LENGTH ? 1 : (size_t)fmin(round(lines), 100), 0);
}

// A terminal stamps every line, even an empty one.
static bool has_digits(const Line *line) {
    return strpbrk(text_after_stamp(line->text), "0123456789") != NULL;
}

// A line of samples that has lost bytes, or gained noise, has no letters that the others lack.
static bool is_damaged(const Layout *layout, const Line *line) {
    size_t noise = 0;
    size_t letters = 0;
    for (const unsigned char *next = (const unsigned char *)line->text; *next != '\0'; next++) {
        if (!layout->alphabet[*next] && !isdigit(*next) && isprint(*next) && *next != '-') {
            return false;
        }
        noise += !isprint(*next) && !layout->alphabet[*next];
        letters += isalpha(*next) != 0;
    }
    bool is_alike = layout->forms.labelled_count == 0 || letters > 0 ||
                    JOINED_LENGTH * (double)line->length > (double)layout->line_length;
    return is_alike && noise <= MOST_NOISE_BYTES && has_digits(line);
}

// Without a time, only their number tells how long the samples were away.
static bool add_repeat(Parser *parser, const char *text, size_t least, Rows *rows) {
    char message[sizeof parser->message];
    text_copy(message, sizeof message, text);
    parser->repeats = strcmp(message, parser->message) == 0 ? parser->repeats + 1 : 1;
    memcpy(parser->message, message, sizeof message);
    size_t missing = parser->repeats == least ? least : parser->repeats > least;
    return parser->layout->timing.kind != TIME_NONE ||
           rows_insert_empty(rows, rows->count, missing, 1);
}

static void note_stray(Parser *parser) {
    if (parser->stray_count++ == 0) {
        parser->first_stray_line = parser->lines.number;
    }
}

static bool take_other_line(Parser *parser, const Line *line, Rows *rows) {
    const Layout *layout = parser->layout;
    if (!layout->is_log && is_damaged(layout, line)) {
        return layout->forms.count > 1 || add_lost(parser, line, rows);
    }
    bool is_header = layout->has_titles && preamble_has_line_like(layout, line->text);
    if (has_digits(line) && !is_header) {
        note_stray(parser);
    }
    return add_repeat(parser, line->text, LEAST_REPEATS, rows);
}

static bool take_labelled(Parser *parser, const Line *line, Rows *rows) {
    const Forms *forms = &parser->layout->forms;
    labels_split(line->text, parser->layout->dialect, &parser->cells);
    const Form *form = forms_match(forms, &parser->cells);
    if (form == NULL) {
        return take_other_line(parser, line, rows);
    }
    if (parser->last_form != NULL && form <= parser->last_form) {
        start_row(parser);
        if (!rows_insert_empty(rows, rows->count, 1, 0)) {
            return false;
        }
    }
    gather(parser, form->first_column, form->cell_count, line);
    parser->last_form = form;
    return ++parser->forms_gathered < forms->count || end_row(parser, rows);
}

static bool take_delimited(Parser *parser, const Line *line, bool is_last, Rows *rows) {
    const Layout *layout = parser->layout;
    const Cells *cells = &parser->cells;
    cells_split(line->text, layout->dialect, &parser->cells);
    RowFit fit = layout_fit(layout, cells);
    if (fit == FIT_NO_ROW) {
        return take_other_line(parser, line, rows);
    }
    if (strspn(line->text, ",;| \t") == line->length) {
        return add_repeat(parser, "", LEAST_EMPTY_ROWS, rows);
    }
    bool is_joined = cells->count > layout->column_count && layout->column_count > 1 &&
                     (double)line->length > JOINED_LENGTH * (double)layout->line_length;
    // A spreadsheet may leave out empty cells at the end of a row; a board never does.
    if ((layout->came_by_wire && (fit != FIT_WHOLE || is_joined)) ||
        (is_last && fit != FIT_WHOLE && !layout->is_log)) {
        bool is_row =
            is_damaged(layout, line) || (fit != FIT_SHORT && layout->timing.kind == TIME_NONE);
        return is_row ? add_lost(parser, line, rows) : take_other_line(parser, line, rows);
    }
    bool has_extra = cells->count > layout->column_count &&
                     cells->items[layout->column_count].kind == CELL_NUMBER;
    if (layout->is_log && (fit == FIT_SPOILT || has_extra)) {
        note_stray(parser);
    }
    gather(parser, 0, size_min(cells->count, layout->column_count), line);
    return end_row(parser, rows);
}

static bool take_blanks(Parser *parser, const Line *line, Rows *rows, Error *error) {
    const Layout *layout = parser->layout;
    if (layout->column_count > 1 || parser->row_count == 0) {
        return true;
    }
    parser->usual_blanks = size_min(parser->usual_blanks, line->blanks_before);
    size_t missing = (line->blanks_before - parser->usual_blanks) / (parser->usual_blanks + 1);
    if (missing > TABLE_MOST_BLANK_LINES) {
        return fail(error,
                    "more than the limit of %d blank lines come before line %zu: take them out",
                    TABLE_MOST_BLANK_LINES, parser->lines.number);
    }
    return missing < LEAST_BLANK_GAP || rows_insert_empty(rows, rows->count, missing, 1) ||
           fail_memory(error);
}

static bool take_line(Parser *parser, const Line *line, bool is_last, Rows *rows, Error *error) {
    const Layout *layout = parser->layout;
    if (parser->lines_skipped < layout->first_line) {
        parser->lines_skipped++;
        // A slip in a log's first row makes it look like a part of the header.
        if (layout->is_log && parser->lines_skipped > 1 && is_digit(line->text[0])) {
            note_stray(parser);
        }
        return true;
    }
    if (!isdigit((unsigned char)line->text[0]) && !waveform_check_line(line->text, true, error)) {
        return false;
    }
    if (comment_text(line->text, layout->dialect.delimiter) != NULL) {
        return true;
    }
    if (layout->dialect.delimiter == '\0') {
        return take_labelled(parser, line, rows) || fail_memory(error);
    }
    return take_blanks(parser, line, rows, error) &&
           (take_delimited(parser, line, is_last, rows) || fail_memory(error));
}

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

// Lines of bare numbers are read in place, which is several times as fast. Appends rows until a
// line is not plain or not whole, or there is no room, and returns how many.
static size_t read_plain_rows(Lines *lines, const Layout *layout, Rows *rows) {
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

bool parser_feed(Parser *parser, const unsigned char *bytes, size_t size, Rows *rows,
                 Error *error) {
    Lines *lines = &parser->lines;
    if (!lines_add(lines, bytes, size, error)) {
        return false;
    }
    for (;;) {
        if (parser->is_plain && parser->row_count > 0 && lines->feeds + lines->returns == 0) {
            if (!rows_reserve(rows, ROOM_AHEAD)) {
                return fail_memory(error);
            }
            size_t added = read_plain_rows(lines, parser->layout, rows);
            if (added > 0) {
                parser->row_count += added;
                parser->usual_blanks = parser->repeats = 0;
                continue;
            }
        }
        Line line;
        if (!lines_next(lines, size == 0, &line)) {
            return true;
        }
        if (!take_line(parser, &line, size == 0, rows, error)) {
            return false;
        }
    }
}
