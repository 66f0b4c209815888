// Reads the header above a table's samples, or beside the first of them.
#include "formats/table/layout/stages.h"

#include "base/array.h"
#include "base/text.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    KEYED_ROWS = 32,   // a header's keys may stand beside this many of the first rows
    ENOUGH_ROWS = 20,  // to know how large the samples are
    FAR_LARGER = 100,  // than every sample, as a count of samples or a date is
    LONGEST_WORD = 31, // that is compared
};

static const double FASTEST_BARE_RATE_HZ = 1e4;
static const char UNIT_KEYS[] = "verticalunits yunitlabel yunits vunit unitname unit units";

// The line's first word, between line feeds. False if it starts with none.
static bool mark_first_word(const char *line, char marked[LONGEST_WORD + 3]) {
    int length = (int)size_min(strcspn(line, " \t,;:=0123456789"), LONGEST_WORD);
    snprintf(marked, LONGEST_WORD + 3, "\n%.*s\n", length, line);
    return length > 0;
}

bool preamble_has_line_like(const Layout *layout, const char *line) {
    char word[LONGEST_WORD + 3];
    return mark_first_word(line, word) && strstr(layout->header_words, word) != NULL;
}

// A row such as "Vertical Units,V,,mV" has each unit over its column, or one for all.
static void take_units(Layout *layout, const Cells *cells) {
    for (size_t i = 1; i < layout->column_count && cells->count > 1; i++) {
        bool has_own = i < cells->count && cells->items[i].kind == CELL_TEXT;
        const Cell *cell = &cells->items[has_own ? i : 1];
        Column *column = &layout->columns[i];
        if (column->title.scale == 0 && cell->kind == CELL_TEXT && column->is_dense &&
            memchr(cell->text, ':', cell->length) == NULL && !column->seen.is_ramp) {
            title_set_unit(&column->title, cell->text, cell->length);
        }
    }
}

// A key stands over the time or over an empty column. Over a signal, it has shifted the others.
static void read_keyed_row(const char *line, Layout *layout, Cells *cells) {
    const Column *first = &layout->columns[0];
    bool has_names = header_value_of(line, "channeltitle tracename") != NULL;
    if ((!has_names && header_value_of(line, UNIT_KEYS) == NULL) ||
        layout->dialect.delimiter == '\0' || (first->is_dense && !first->seen.rises)) {
        return;
    }
    cells_split(line, (Dialect){layout->dialect.delimiter, .mark = layout->dialect.mark}, cells);
    if (has_names) {
        for (size_t i = 0; i < size_min(layout->column_count, cells->count); i++) {
            layout->columns[i].title =
                title_parse(cells->items[i].text, i > 0 ? cells->items[i].length : 0);
        }
        return;
    }
    // "Unit:(mV)" has no delimiter.
    const char *colon = strchr(line, ':');
    if (cells->count == 1 && colon != NULL) {
        cells->items[cells->count++] = (Cell){colon + 1, strlen(colon + 1), .kind = CELL_TEXT};
    }
    take_units(layout, cells);
}

// Whether a column starts with a whole number that is far larger than the fractions below it.
static bool starts_apart(const Column *column) {
    if (column->is_clock || column->value_count < ENOUGH_ROWS) {
        return false;
    }
    ColumnStatistics rest = column_measure(column->values + 2, column->value_count - 2);
    double first = column->values[0];
    double largest = fmax(1, fmax(rest.most, -rest.least));
    return first == floor(first) && isfinite(first) && first > FAR_LARGER * largest &&
           (is_unix_time(first) || !rest.is_whole);
}

static bool is_same_across(const Layout *layout, size_t row) {
    for (const Column *column = layout->columns; column < layout->columns + layout->column_count;
         column++) {
        if (column->is_dense &&
            (column->value_count <= row || column->values[row] != layout->columns[0].values[row])) {
            return false;
        }
    }
    return true;
}

// Some headers are bare numbers, the same over each column: the count of samples, or the time of
// the start with the rate under it.
static void skip_bare_numbers(Layout *layout) {
    const Column *first = &layout->columns[0];
    if (layout->dialect.delimiter == '\0' || !starts_apart(first) || !is_same_across(layout, 0)) {
        return;
    }
    double rate_hz = first->values[1];
    bool has_rate = is_unix_time(first->values[0]) && is_same_across(layout, 1) && rate_hz >= 1 &&
                    rate_hz <= FASTEST_BARE_RATE_HZ && rate_hz == floor(rate_hz);
    if (has_rate) {
        layout->info.rate_hz = rate_hz;
        text_copy(layout->info.rate_from, sizeof layout->info.rate_from,
                  "the row under the start time");
    }
    layout->first_line += 1 + has_rate;
    for (size_t i = 0; i < layout->column_count; i++) {
        Column *column = &layout->columns[i];
        size_t count = size_min(column->value_count, 1 + has_rate);
        column->values += count;
        column->value_count -= count;
        column->seen = column_measure(column->values, column->value_count);
    }
}

// A spreadsheet pads a comment with empty cells, and quotes it or divides it at its commas.
static void read_padded_comment(const char *line, SourceInfo *info) {
    char plain[256];
    size_t length = 0;
    for (; *line != '\0' && length + 1 < sizeof plain; line++) {
        plain[length] = (char)(*line == ';' || *line == '\t' ? ',' : *line);
        length += *line != '"';
    }
    while (length > 0 && (plain[length - 1] == ',' || plain[length - 1] == ' ')) {
        length--;
    }
    plain[length] = '\0';
    if (plain[0] == '#') {
        header_read_line(plain, info);
    }
}

bool preamble_read(const Head *head, Layout *layout, Cells *cells, Error *error) {
    bool has_margin = layout->dialect.delimiter != '\0' && !layout->columns[0].is_dense;
    size_t end = size_min(head->count, layout->first_line + (has_margin ? KEYED_ROWS : 0));
    for (size_t i = 0; i < end; i++) {
        const char *line = head->items[i];
        if (!waveform_check_line(line, false, error)) {
            return false;
        }
        header_read_line(line, &layout->info);
        read_padded_comment(line, &layout->info);
        if (line[strlen(line) - 1] == ':' && i + 1 < end) {
            const char *value = head->items[i + 1];
            header_read_pair(line, strlen(line), value, strlen(value), &layout->info);
        }
        read_keyed_row(line, layout, cells);
        char word[LONGEST_WORD + 3];
        if (i < layout->first_line && mark_first_word(line, word)) {
            text_append(layout->header_words, sizeof layout->header_words, "%s", word);
        }
    }
    skip_bare_numbers(layout);
    return true;
}
