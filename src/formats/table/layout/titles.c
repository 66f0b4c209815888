// Finds the rows of titles and units above a block of numbers.
#include "formats/table/layout/stages.h"

#include "base/array.h"
#include "base/text.h"

#include <string.h>

enum {
    MOST_TITLE_ROWS = 3,
    MOST_KEYED_VALUES = 8,
    // Messages may come between the titles and the first sample.
    MOST_LINES_ABOVE = 8,
    // Longer text over a single column is a remark.
    LONGEST_LONE_TITLE = 40,
};

// A line of text that has a cell for each column.
typedef struct {
    size_t line;
    char delimiter;
    size_t shift; // 1 if the first column has no title
} TitleRow;

// Between spaces, "Time (s)" is one title; so is "Red LED" where wider spaces divide the others.
static void join_words(Cells *cells, bool by_wide_spaces) {
    size_t count = 0;
    for (size_t i = 0; i < cells->count; i++) {
        const Cell *cell = &cells->items[i];
        Cell *last = count > 0 ? &cells->items[count - 1] : NULL;
        bool is_close =
            last != NULL && cell->text == last->text + last->length + 1 && cell->text[-1] == ' ';
        if (last != NULL && (by_wide_spaces ? is_close
                                            : is_bracketed(cell->text, cell->length) &&
                                                  !is_bracketed(last->text, last->length))) {
            last->length = (size_t)(cell->text + cell->length - last->text);
            last->kind = CELL_TEXT;
        } else {
            cells->items[count++] = *cell;
        }
    }
    cells->count = count;
}

static void split_titles(const Head *head, const Layout *layout, TitleRow row, Cells *cells) {
    const char *line = head->items[row.line];
    const char *comment = comment_text(line, layout->dialect.delimiter);
    // A lone '#' is the title of an index.
    bool is_title = line[0] == '#' && line[1] == row.delimiter && row.delimiter != ' ';
    cells_split(comment != NULL && !is_title ? comment : line,
                (Dialect){row.delimiter, .mark = layout->dialect.mark}, cells);
    if (row.delimiter == ' ') {
        join_words(cells, false);
        if (cells->count > layout->column_count) {
            join_words(cells, true);
        }
    }
}

static size_t count_needed(const Layout *layout) {
    size_t count = layout->column_count;
    while (count > 1 && !layout->columns[count - 1].is_dense) {
        count--;
    }
    return count;
}

// Whether a cell could be a title or a unit, and is no part of a header's "key: value".
static bool may_be_title(const Cell *cell, bool may_be_number) {
    if (cell->kind == CELL_NUMBER) {
        return may_be_number && (cell->unit != NULL || cell->length <= 2);
    }
    const char *end = cell->text + cell->length;
    // In "IR (gain=10)" and "Red gain=10" a setting only follows the title.
    bool is_titled = name_has_word(title_parse(cell->text, cell->length).name, "red ir infrared");
    for (const char *next = cell->text; cell->kind == CELL_TEXT && next < end; next++) {
        bool ends_key = *next == ':' && (next + 1 == end || (next[1] == ' ' && is_digit(next[2])));
        is_titled = is_titled || (next > cell->text && (*next == '(' || *next == '[') &&
                                  (end[-1] == ')' || end[-1] == ']'));
        if (((ends_key || *next == '=') && !is_titled) || *next == '!' ||
            strncmp(next, "...", 3) == 0) {
            return false;
        }
    }
    return true;
}

// `is_loose`: spaces or a delimiter that the table does not have divide the line, as they would
// any sentence.
static bool fits_columns(const Layout *layout, const Cells *cells, size_t shift, bool is_loose) {
    size_t needed = count_needed(layout);
    if (cells->count + shift < needed ||
        (is_loose && cells->count + shift > layout->column_count)) {
        return false;
    }
    size_t worded = 0;
    size_t empty = 0;
    size_t dense = 0;
    for (size_t i = shift; i < needed; i++) {
        const Cell *cell = &cells->items[i - shift];
        if (!layout->columns[i].is_dense) {
            continue;
        }
        if (!may_be_title(cell, !is_loose)) {
            return false;
        }
        dense++;
        size_t signs = 0;
        while (signs < cell->length && !is_letter(cell->text[signs])) {
            signs++;
        }
        worded += signs < cell->length && (cell->kind == CELL_TEXT || cell->unit != NULL);
        empty += cell->kind == CELL_EMPTY;
    }
    const Cell *first = &cells->items[0];
    if (dense == 1 && cells->count == 1) {
        return worded == 1 && first->length <= LONGEST_LONE_TITLE &&
               first->text[first->length - 1] != '.';
    }
    // A heading that a spreadsheet has padded with empty cells is no row of titles.
    return worded > 0 &&
           (empty == 0 || (first->kind == CELL_EMPTY && empty == 1) || 2 * empty < dense);
}

static bool titles_time(const Cell *cell) {
    return name_is_time(title_parse(cell->text, cell->length).name);
}

// Titles may be divided otherwise than the numbers: numpy writes whatever header it is given.
// A board's titles lack one for a stamp or a timer that was put before its values.
static bool find_row(const Head *head, const Layout *layout, size_t line, Cells *cells,
                     TitleRow *row) {
    char own = layout->dialect.delimiter;
    const char delimiters[] = {own, ',', '\t', ';', ' '};
    bool is_stamped = layout->columns[0].is_clock;
    bool is_near = line + MOST_TITLE_ROWS >= layout->first_line;
    size_t tried = layout->column_count == 1 || !is_near ? 1 : COUNT_OF(delimiters);
    for (size_t shift = 0; shift <= (is_near && (is_stamped || count_needed(layout) > 2));
         shift++) {
        for (size_t i = own == '\0'; i < tried; i++) {
            *row = (TitleRow){line, delimiters[i], shift};
            split_titles(head, layout, *row, cells);
            const Cell *first = &cells->items[0];
            bool is_sentence = row->delimiter == ' ' && own != ' ' && own != '\0' &&
                               !titles_time(first) && !is_bracketed(first->text, first->length);
            if (!is_sentence && (is_near || own != ' ') &&
                fits_columns(layout, cells, shift,
                             row->delimiter != own || own == ' ' || !is_near)) {
                return true;
            }
        }
    }
    return false;
}

static bool holds_units(const Layout *layout, const Cells *cells, size_t shift) {
    size_t units = 0;
    size_t dense = 0;
    for (size_t i = shift; i < count_needed(layout); i++) {
        const Cell *cell = &cells->items[i - shift];
        if (!layout->columns[i].is_dense || cell->kind == CELL_EMPTY) {
            continue;
        }
        Unit unit = unit_find(cell->text, cell->length);
        bool is_time = unit_is(unit, "s") || cell->unit != NULL ||
                       text_occurs_in("m:ss", cell->text, cell->length);
        if (dense++ == 0 && is_time) {
            return true;
        }
        units += unit.base != NULL || is_bracketed(cell->text, cell->length);
    }
    return 2 * units >= dense;
}

static void take_names(Layout *layout, const Cells *cells, size_t shift) {
    for (size_t i = shift; i < layout->column_count && i - shift < cells->count; i++) {
        const Cell *cell = &cells->items[i - shift];
        if (cell->kind != CELL_CLOCK) {
            layout->columns[i].title = title_parse(cell->text, cell->length);
        }
    }
    layout->has_titles = true;
}

static void take_units(const Head *head, Layout *layout, TitleRow names, TitleRow units,
                       Cells *cells) {
    split_titles(head, layout, units, cells);
    // A key may stand over its value: "Increment" over 2e-6, 'sample interval' over '0.008 sec'.
    Cell values[MOST_KEYED_VALUES];
    size_t places[MOST_KEYED_VALUES];
    size_t count = 0;
    for (size_t i = 0; i < cells->count; i++) {
        const Cell *cell = &cells->items[i];
        if (cell->kind == CELL_TEXT && i + units.shift < layout->column_count) {
            title_set_unit(&layout->columns[i + units.shift].title, cell->text, cell->length);
        } else if (cell->kind == CELL_NUMBER && count < MOST_KEYED_VALUES) {
            values[count] = *cell;
            places[count++] = i;
        }
    }
    split_titles(head, layout, names, cells);
    for (size_t i = 0; i < count && places[i] < cells->count; i++) {
        const Cell *key = &cells->items[places[i]];
        header_read_pair(key->text, key->length, values[i].text, values[i].length, &layout->info);
    }
}

void titles_find(const Head *head, Layout *layout, Cells *cells) {
    TitleRow nearest = {0};
    size_t line = layout->first_line;
    size_t highest = line - size_min(line, layout->column_count > 1 ? MOST_LINES_ABOVE : 1);
    bool is_found = false;
    while (!is_found && line > highest) {
        is_found = find_row(head, layout, --line, cells, &nearest);
    }
    if (!is_found) {
        return;
    }
    bool is_units = holds_units(layout, cells, nearest.shift);
    take_names(layout, cells, nearest.shift);
    TitleRow names = {0};
    if (line == 0 || !find_row(head, layout, line - 1, cells, &names) ||
        (names.delimiter == ' ' && nearest.delimiter != ' ')) {
        return;
    }
    // Units that are not known show by the title above them, which a header's key would not be.
    const Cell *first = &cells->items[0];
    bool is_time_above = titles_time(first) && !name_is_time(layout->columns[0].title.name) &&
                         cells->count > 1 && cells->items[1].kind == CELL_TEXT;
    if (!is_units && !is_time_above) {
        return;
    }
    take_names(layout, cells, names.shift);
    // Long names may stand over short ones.
    TitleRow higher = {0};
    if (line > 1 && cells->items[0].length == 1 &&
        find_row(head, layout, line - 2, cells, &higher) && titles_time(first)) {
        take_names(layout, cells, higher.shift);
    }
    take_units(head, layout, names, nearest, cells);
}
