// Finds the block of numbers in a delimited table: its columns and its first row.
#include "formats/table/layout/stages.h"

#include "base/text.h"

enum {
    MOST_SHAPES = 256,
    // A row without text outweighs this many of "key, value", so that a short table is found
    // under a long header.
    PURE_ROW_WEIGHT = 8,
    // So many lines of numbers above the titles are a header's, or left from an earlier run.
    MOST_STRAY_ROWS = 5,
};

typedef struct {
    uint64_t hash;
    size_t weight, line;
} Shape;

static bool split_row(const Head *head, size_t line, Dialect dialect, Cells *cells) {
    cells_split(head->items[line], dialect, cells);
    return comment_text(head->items[line], dialect.delimiter) == NULL;
}

// The line that stands for the commonest pattern of numbers, text and empty cells.
static Shape find_commonest(const Head *head, Dialect dialect, Cells *cells) {
    Shape shapes[MOST_SHAPES] = {0};
    size_t count = 0;
    size_t top = 0;
    for (size_t line = 0; line < head->count; line++) {
        bool is_row = split_row(head, line, dialect, cells);
        Shape shape = {.hash = 1, .line = line};
        size_t kinds[CELL_DATE + 1] = {0};
        for (const Cell *cell = cells->items; cell < cells->items + cells->count; cell++) {
            shape.hash = shape.hash * 31 + (cell->kind == CELL_MISSING ? CELL_NUMBER : cell->kind);
            kinds[cell->kind]++;
        }
        if (!is_row || kinds[CELL_NUMBER] == 0) {
            continue;
        }
        CellKind first = cells->items[0].kind;
        bool is_pure = kinds[CELL_TEXT] == 0 || first == CELL_NUMBER || first == CELL_CLOCK;
        size_t i = 0;
        while (i < count && shapes[i].hash != shape.hash) {
            i++;
        }
        if (i == count) {
            i = count < MOST_SHAPES ? count++ : count - 1;
            shapes[i] = shape;
        }
        shapes[i].weight += is_pure ? PURE_ROW_WEIGHT : 1;
        top = shapes[i].weight >= shapes[top].weight ? i : top;
    }
    return shapes[top];
}

RowFit layout_fit(const Layout *layout, const Cells *cells) {
    size_t dense = 0;
    size_t spoilt = 0;
    bool is_short = false;
    for (size_t i = 0; i < layout->column_count; i++) {
        const Column *column = &layout->columns[i];
        if (!column->is_dense) {
            continue;
        }
        if (i >= cells->count) {
            is_short = true;
            continue;
        }
        CellKind kind = cells->items[i].kind;
        bool is_wrong = kind == CELL_TEXT || kind == CELL_DATE ||
                        (kind >= CELL_NUMBER && (kind == CELL_CLOCK) != column->is_clock);
        // Text right before the first value is a key, unless rows have it or a time.
        bool is_keyed = dense == 0 && i == 1 && cells->items[0].kind == CELL_TEXT &&
                        !layout->columns[0].has_text && column->role != ROLE_TIME;
        if (is_keyed || (is_wrong && dense == 0)) {
            return FIT_NO_ROW;
        }
        dense++;
        spoilt += is_wrong;
    }
    if (dense == 0 || (spoilt > 0 && is_short)) {
        return FIT_NO_ROW;
    }
    return spoilt > 0 ? FIT_SPOILT : is_short ? FIT_SHORT : FIT_WHOLE;
}

// A row of numbers for titles has an empty corner; a row of samples starts with a value.
static bool starts_block(const Layout *layout, const Cells *cells) {
    size_t first = 0;
    while (!layout->columns[first].is_dense) {
        first++;
    }
    return layout_fit(layout, cells) == FIT_WHOLE && cells->items[first].kind != CELL_EMPTY;
}

static bool looks_like_titles(const Layout *layout, const Cells *cells) {
    for (size_t i = 0; i < layout->column_count; i++) {
        if (layout->columns[i].is_dense &&
            (i >= cells->count || cells->items[i].kind != CELL_TEXT)) {
            return false;
        }
    }
    return layout->column_count > 1 && cells->count == layout->column_count;
}

// As the value is in "dt:", "0.001", "data:".
static bool is_between_keys(const Head *head, size_t line) {
    return line > 0 && line + 1 < head->count && text_ends_with(head->items[line - 1], ":") &&
           text_ends_with(head->items[line + 1], ":");
}

static size_t find_first_row(const Head *head, const Layout *layout, Cells *cells) {
    size_t first = head->count;
    size_t rows = 0;
    size_t after_titles = 0;
    for (size_t line = 0; line < head->count && rows <= MOST_STRAY_ROWS; line++) {
        if (!split_row(head, line, layout->dialect, cells)) {
            continue;
        }
        if (starts_block(layout, cells) && !is_between_keys(head, line)) {
            first = rows++ == 0 || after_titles == 1 ? line : first;
            after_titles += after_titles == 1;
        } else if (after_titles == 0 && looks_like_titles(layout, cells)) {
            after_titles = 1;
        }
    }
    return first;
}

bool block_find(const Head *head, Layout *layout, Cells *cells) {
    Shape shape = find_commonest(head, layout->dialect, cells);
    if (shape.weight == 0) {
        return false;
    }
    split_row(head, shape.line, layout->dialect, cells);
    layout->column_count = cells->count;
    if (cells->count > TABLE_MOST_COLUMNS) {
        return true;
    }
    for (size_t i = 0; i < cells->count; i++) {
        const Cell *cell = &cells->items[i];
        layout->columns[i] =
            (Column){.is_dense = cell->kind >= CELL_MISSING && cell->kind <= CELL_CLOCK,
                     .has_text = cell->kind == CELL_TEXT || cell->kind == CELL_DATE,
                     .is_clock = cell->kind == CELL_CLOCK};
    }
    layout->first_line = find_first_row(head, layout, cells);
    titles_find(head, layout, cells);
    return true;
}
