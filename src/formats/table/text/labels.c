// Reads lines of labelled values, as boards print them: "red=1, ir=2", "R[1] IR[2]", "Signal: 512".
#include "formats/table/text/cells.h"

#include "base/array.h"
#include "base/text.h"

#include <ctype.h>

enum {
    MOST_FORMS_TALLIED = 256,
    // A line that stops short more rarely than once in so many has been cut.
    RAREST_BEGINNING = 20,
};

// A line that is part of each sample comes this often beside the commonest, damage allowed for.
static const double COMPANION_SHARE = 0.8;

static bool names_a_value(const char *text) {
    text += strspn(text, " \"");
    return *text == ':' || *text == '=';
}

static void set_label(Cell *cell, const char *start, const char *end) {
    while (start < end && !isalnum((unsigned char)*start) && (unsigned char)*start < 0x80) {
        start++;
    }
    while (end > start && !isalnum((unsigned char)end[-1]) && (unsigned char)end[-1] < 0x80 &&
           end[-1] != ')' && end[-1] != ']') {
        end--;
    }
    cell->label = start;
    cell->label_length = (size_t)(end - start);
}

// Reads the value that starts here into a cell that has its label. Returns its end, or NULL.
static const char *take_value(const char *text, char mark, Cell *cell) {
    bool may_be_stamp =
        is_digit(*text) || (cell->label_length == 0 && isupper((unsigned char)*text));
    const char *end = may_be_stamp ? stamp_parse(text, mark, &cell->stamp) : NULL;
    if (end != NULL) {
        cell->kind = cell->stamp.has_time ? CELL_CLOCK : CELL_DATE;
        return end;
    }
    end = *text != ',' ? number_parse(text, mark, &cell->value) : NULL;
    if (end == NULL) {
        size_t length = cell_take_word(text, cell);
        // "<inf>" marks a log's line as information.
        return length > 0 && text[length] != '>' && !names_a_value(text + length) ? text + length
                                                                                  : NULL;
    }
    // The 1 of "Sensor 1: 512" belongs to the label.
    if (names_a_value(end) && cell->label_length > 0 &&
        !names_a_value(cell->label + cell->label_length)) {
        return NULL;
    }
    cell->kind = CELL_NUMBER;
    Unit unit;
    const char *after = unit_take(end, &unit);
    const char *following = after + strspn(after, " ");
    // "ms" is a unit in "10ms: 512", and a label in "10 ms: 512".
    bool is_label = names_a_value(after) && (*end == ' ' || cell->label_length > 0);
    if (after == end || is_label || is_digit(following[*following == '-']) || *after == '[' ||
        *after == '_') {
        return end;
    }
    cell->value *= unit.scale;
    cell->unit = unit.base;
    return after;
}

void labels_split(const char *line, Dialect dialect, Cells *cells) {
    cells->count = 0;
    const char *label = line;
    for (const char *next = line; *next != '\0' && cells->count < COUNT_OF(cells->items);) {
        bool is_in_word = next > label && (isalnum((unsigned char)next[-1]) || next[-1] == '_');
        bool may_start =
            is_in_word ? dialect.is_glued && !is_digit(next[-1]) && !isalpha((unsigned char)*next)
                       : *next != ' ';
        const char *end = NULL;
        Cell *cell = &cells->items[cells->count];
        // No label is so long, and looking back over one for each character would be slow.
        label = next - label > (ptrdiff_t)sizeof(Title) ? next - sizeof(Title) : label;
        if (may_start) {
            *cell = (Cell){.text = next};
            set_label(cell, label, next);
            end = take_value(next, dialect.mark, cell);
        }
        if (end == NULL) {
            next++;
            continue;
        }
        cell->length = (size_t)(end - next);
        cells->count++;
        label = next = end;
    }
}

// Over the labels, and over which cells are stamps.
static uint64_t hash_labels(const Cell *cells, size_t count) {
    uint64_t hash = TEXT_EMPTY_HASH;
    for (size_t i = 0; i < count; i++) {
        char kind = (char)(cells[i].kind >= CELL_CLOCK ? cells[i].kind : 0);
        hash = text_hash(text_hash(hash, cells[i].label, cells[i].label_length), &kind, 1);
    }
    return hash;
}

typedef struct {
    Form form;
    size_t lines, turns, digits, labelled;
} Tally;

// Whether what follows a form's cells is a remark, such as ", BPM=72", and not a second sample
// whose line ending was lost.
static bool has_remark(const Cells *cells, size_t count) {
    const Cell *extra = &cells->items[count];
    const Cell *last = &cells->items[cells->count - 1];
    const Cell *own = extra - 1;
    bool repeats = last->label_length == own->label_length &&
                   memcmp(last->label, own->label, own->label_length) == 0;
    bool is_apart = extra->label > own->text + own->length;
    return extra->label_length > 0 && is_apart && !repeats;
}

// Where a sketch adds its results to the line once it has some, the shorter form is the sample.
static size_t prefer_beginning(const Head *head, Dialect dialect, Cells *cells, Tally *tallies,
                               size_t count, size_t top) {
    labels_split(head->items[tallies[top].form.first_line], dialect, cells);
    for (size_t i = 0; i < count; i++) {
        Tally *shorter = &tallies[i];
        size_t cell_count = shorter->form.cell_count;
        if (cell_count < cells->count && shorter->labelled > 0 &&
            shorter->lines > 2 + tallies[top].lines / RAREST_BEGINNING &&
            hash_labels(cells->items, cell_count) == shorter->form.hash &&
            has_remark(cells, cell_count)) {
            shorter->form.first_line =
                size_min(shorter->form.first_line, tallies[top].form.first_line);
            shorter->digits += tallies[top].digits;
            shorter->turns = 0;
            return i;
        }
    }
    return top;
}

void forms_find(const Head *head, Dialect dialect, Cells *cells, Forms *forms) {
    Tally tallies[MOST_FORMS_TALLIED] = {0};
    size_t count = 0;
    size_t last = SIZE_MAX;
    size_t top = 0;
    for (size_t line = 0; line < head->count; line++) {
        labels_split(head->items[line], dialect, cells);
        size_t numbers = 0;
        size_t labelled = 0;
        for (size_t i = 0; i < cells->count; i++) {
            numbers += cells->items[i].kind == CELL_NUMBER;
            labelled += cells->items[i].label_length > 0;
        }
        if (comment_text(head->items[line], '\0') != NULL || numbers == 0) {
            continue;
        }
        Form form = {hash_labels(cells->items, cells->count), cells->count, 0, line};
        size_t i = 0;
        while (i < count && tallies[i].form.hash != form.hash) {
            i++;
        }
        if (i == count) {
            // After a header of many kinds of line, the latest takes the last place.
            i = count < MOST_FORMS_TALLIED ? count++ : count - 1;
            tallies[i] = (Tally){form, .labelled = labelled};
        }
        tallies[i].lines++;
        tallies[i].turns += i != last;
        tallies[i].digits += cells_count_digits(cells);
        top = tallies[i].lines >= tallies[top].lines ? i : top;
        last = i;
    }
    *forms = (Forms){0};
    top = count > 1 ? prefer_beginning(head, dialect, cells, tallies, count, top) : top;
    double enough = COMPANION_SHARE * (double)tallies[top].lines;
    bool takes_turns = tallies[top].lines > 2 && (double)tallies[top].turns >= enough;
    for (size_t i = 0; i < count && forms->count < MOST_FORMS; i++) {
        if (i == top || (takes_turns && (double)tallies[i].turns >= enough)) {
            tallies[i].form.first_column = forms->column_count;
            forms->items[forms->count++] = tallies[i].form;
            forms->column_count += tallies[i].form.cell_count;
            forms->labelled_count += tallies[i].labelled;
            forms->digits += tallies[i].digits;
        }
    }
}

const Form *forms_match(const Forms *forms, const Cells *cells) {
    const Form *longest = NULL;
    for (const Form *form = forms->items; form < forms->items + forms->count; form++) {
        size_t count = form->cell_count;
        if (count <= cells->count && hash_labels(cells->items, count) == form->hash &&
            (count == cells->count || has_remark(cells, count)) &&
            (longest == NULL || count > longest->cell_count)) {
            longest = form;
        }
    }
    return longest;
}
