#include "formats/table/text/cells.h"

#include "base/array.h"
#include "base/text.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

enum { LONGEST_VALUE = 400 };

size_t cell_take_word(const char *text, Cell *cell) {
    // Where one begins another, the longer comes first.
    static const char *const OVER[] = {"infinity", "inf", "∞", "ovf", "overload", "1.#inf"};
    static const char *const MISSING[] = {"nan(ind)", "nan",     "n/a",    "na",    "null",
                                          "none",     "#n/a",    "#nv",    "#num!", "#value!",
                                          "#div/0!",  "1.#qnan", "1.#ind", "\\n"};
    size_t sign = *text == '-' || *text == '+';
    for (size_t i = 0; i < COUNT_OF(OVER) + COUNT_OF(MISSING); i++) {
        bool is_over = i < COUNT_OF(OVER);
        const char *word = is_over ? OVER[i] : MISSING[i - COUNT_OF(OVER)];
        // Most text is none of them, as its first letter shows.
        size_t length = (text[sign] | ' ') == (*word | ' ') ? strlen(word) : 0;
        if (length > 0 && text_starts_ignoring_case(text + sign, word) &&
            !isalnum((unsigned char)text[sign + length])) {
            cell->kind = is_over ? CELL_NUMBER : CELL_MISSING;
            cell->value = !is_over ? NAN : *text == '-' ? -INFINITY : INFINITY;
            return sign + length;
        }
    }
    return 0;
}

// Takes the separators out of a number such as 1,234.5 or 1 234,5. False if it is none.
static bool ungroup(const char *text, char mark, char *plain) {
    const char *digits = text + (*text == '-' || *text == '+');
    const char *next = digits + strspn(digits, "0123456789");
    char separator = *next;
    if (next == digits || next - digits > 3 || *digits == '0' || separator == mark ||
        separator == '\0' || strchr(".,' ", separator) == NULL) {
        return false;
    }
    size_t length = (size_t)(next - text);
    memcpy(plain, text, length);
    for (; *next == separator && strspn(next + 1, "0123456789") == 3; next += 4, length += 3) {
        memcpy(plain + length, next + 1, 3);
    }
    memcpy(plain + length, next, strlen(next) + 1);
    return *next == '\0' || *next == mark;
}

// The factor of a prefix without a unit, as LabVIEW's graphs write "500m"; else 0.
static double bare_prefix_scale(const char *text) {
    static const char PREFIXES[] = "pnum kM";
    const char *prefix = text[0] != '\0' && text[1] == '\0' ? strchr(PREFIXES, text[0]) : NULL;
    return prefix != NULL ? pow(1000, (double)(prefix - strchr(PREFIXES, ' '))) : 0;
}

static bool read_number(const char *text, char mark, Cell *cell) {
    if (text[0] == '0' && text[1] == 'x' && isxdigit((unsigned char)text[2])) {
        char *after = NULL;
        cell->value = (double)strtoull(text, &after, 16);
        return *after == '\0';
    }
    const char *end = number_parse(text, mark, &cell->value);
    if (end == NULL || end[-1] == ',') {
        return false;
    }
    Unit unit = {NULL, *end == '\0' ? 1 : bare_prefix_scale(end)};
    if (unit.scale == 0 && *unit_take(end, &unit) != '\0') {
        return false;
    }
    cell->value *= unit.scale;
    cell->unit = unit.base;
    return true;
}

static CellKind classify(Cell *cell, char mark) {
    if (cell->length == 0 || cell->length > LONGEST_VALUE) {
        return cell->length == 0 ? CELL_EMPTY : CELL_TEXT;
    }
    char text[LONGEST_VALUE + 1];
    size_t brackets = cell->text[0] == '[' && cell->text[cell->length - 1] == ']';
    size_t length = cell->length - 2 * brackets;
    memcpy(text, cell->text + brackets, length);
    text[length] = '\0';
    if (read_number(text, mark, cell)) {
        return CELL_NUMBER;
    }
    const char *end = stamp_parse(text, mark, &cell->stamp);
    if (end != NULL && *end == '\0') {
        return cell->stamp.has_time ? CELL_CLOCK : CELL_DATE;
    }
    char plain[LONGEST_VALUE + 1];
    cell->is_grouped = ungroup(text, mark, plain) && read_number(plain, mark, cell);
    cell->has_other_mark = !cell->is_grouped && read_number(text, mark == '.' ? ',' : '.', cell);
    if (cell->is_grouped || cell->has_other_mark) {
        return CELL_NUMBER;
    }
    if (length > 0 && cell_take_word(text, cell) == length) {
        return cell->kind;
    }
    return length <= 3 && strspn(text, "-?") == length ? CELL_MISSING : CELL_TEXT;
}

static const char *skip_blanks(const char *text, char delimiter) {
    while (*text == ' ' || (*text == '\t' && delimiter != '\t')) {
        text++;
    }
    return text;
}

static const char *find_delimiter(const char *text, char delimiter) {
    return text + strcspn(text, delimiter == ' ' ? " \t" : (char[]){delimiter, '\0'});
}

// The quote that closes a cell, or NULL.
static const char *find_closing_quote(const char *text, char delimiter) {
    if (*text != '"' && *text != '\'') {
        return NULL;
    }
    const char *end = strchr(text + 1, *text);
    while (end != NULL && end[1] == *text) {
        end = strchr(end + 2, *text);
    }
    const char *after = end == NULL        ? NULL
                        : delimiter == ' ' ? end + 1
                                           : skip_blanks(end + 1, delimiter);
    return after != NULL && find_delimiter(after, delimiter) == after ? end : NULL;
}

// A terminal's stamp before what the board printed, as in "12:00:00.123 -> " or "[12:00:00] ".
// Returns where the rest starts, or NULL.
static const char *take_leading_stamp(const char *line, Dialect dialect, Cell *cell) {
    const char *start = line + (*line == '[');
    char mark = (char)(dialect.delimiter == ',' ? '.' : dialect.mark);
    const char *end =
        is_digit(*start) || start > line ? stamp_parse(start, mark, &cell->stamp) : NULL;
    if (end == NULL || !cell->stamp.has_time) {
        return NULL;
    }
    const char *rest = end + (*end == ']');
    rest += *rest == ':';
    rest = skip_blanks(rest, dialect.delimiter);
    size_t arrow = strspn(rest, "->:");
    if (arrow > 0 && (rest[arrow - 1] != '-' || rest[arrow] == ' ' || rest[arrow] == '\0')) {
        rest = skip_blanks(rest + arrow, dialect.delimiter);
    }
    if (rest == end || *rest == dialect.delimiter) {
        return NULL;
    }
    *cell = (Cell){start, (size_t)(end - start), .kind = CELL_CLOCK, .stamp = cell->stamp};
    return rest;
}

const char *text_after_stamp(const char *line) {
    Cell stamp;
    const char *rest = take_leading_stamp(line, (Dialect){',', .mark = '.'}, &stamp);
    const char *end = rest == NULL && is_digit(*line) ? stamp_parse(line, '.', &stamp.stamp) : NULL;
    return rest != NULL ? rest : end != NULL && *end == '\0' && stamp.stamp.has_time ? end : line;
}

// Returns the delimiter or the zero after the cell.
static const char *take_cell(const char *text, Dialect dialect, Cell *cell) {
    char delimiter = dialect.delimiter;
    const char *start = skip_blanks(text, delimiter);
    // A spreadsheet's ways to keep a number as text.
    start += start[0] == '=' && start[1] == '"';
    const char *end = find_closing_quote(start, delimiter);
    const char *next = find_delimiter(end != NULL ? end : start, delimiter);
    if (dialect.is_paired && next > start && is_digit(next[-1]) && *next != '\0') {
        next = find_delimiter(next + 1, delimiter);
    }
    start = skip_blanks(start + (end != NULL || *start == '\''), delimiter);
    end = end != NULL ? end : next;
    while (end > start && isblank((unsigned char)end[-1])) {
        end--;
    }
    *cell = (Cell){.text = start, .length = end > start ? (size_t)(end - start) : 0};
    cell->kind = classify(cell, dialect.mark);
    return next;
}

void cells_split(const char *line, Dialect dialect, Cells *cells) {
    const char *next = take_leading_stamp(line, dialect, &cells->items[0]);
    cells->count = next != NULL;
    next = next != NULL ? next : line;
    while (cells->count < COUNT_OF(cells->items)) {
        Cell *cell = &cells->items[cells->count++];
        next = take_cell(next, dialect, cell);
        // Stars stand for a value that could not be written; at a line's start they are a banner.
        if (cell->kind == CELL_TEXT && cells->count > 1 &&
            strspn(cell->text, "*#") == cell->length) {
            cell->kind = CELL_MISSING;
        }
        if (*next == '\0' || (dialect.delimiter == ' ' && *skip_blanks(next, ' ') == '\0')) {
            break;
        }
        next++;
    }
    for (Cell *cell = cells->items; cells->reads_stopwatch && cell < cells->items + cells->count;
         cell++) {
        if (cell->kind == CELL_CLOCK && !cell->stamp.has_hours) {
            *cell = (Cell){cell->text, cell->length, .value = cell->stamp.seconds, .unit = "s",
                           .kind = CELL_NUMBER};
        }
    }
}

size_t count_digits(const char *text, size_t length) {
    size_t count = 0;
    for (size_t i = 0; i < length; i++) {
        count += is_digit(text[i]);
    }
    return count;
}

size_t cells_count_digits(const Cells *cells) {
    size_t digits = 0;
    size_t tails = 0;
    for (const Cell *cell = cells->items; cell < cells->items + cells->count; cell++) {
        if (cell->kind == CELL_NUMBER && !cell->has_other_mark) {
            digits += count_digits(cell->text, cell->length);
        }
        // A stamp reads the same in any dialect, but its fraction or zone could pass for a number.
        const char *tail = cell->kind == CELL_CLOCK ? strpbrk(cell->text, ",+") : NULL;
        const char *end = cell->text + cell->length;
        tails += tail != NULL && tail < end ? count_digits(tail, (size_t)(end - tail)) : 0;
    }
    return digits > 0 ? digits + tails : 0;
}

double common_factor(const char *line) {
    double factor = 0;
    line += strspn(line, " ");
    const char *end = strncmp(line, "1.0e", 4) == 0 ? number_parse(line, '.', &factor) : NULL;
    return end != NULL && strcmp(end + strspn(end, " "), "*") == 0 && isnormal(factor) ? factor : 0;
}

const char *comment_text(const char *line, char delimiter) {
    Cell word;
    line += strspn(line, " ");
    if (common_factor(line) > 0) {
        return line + strlen(line);
    }
    bool is_comment = *line != '\0' && *line != delimiter && strchr("#%;/!", *line) != NULL &&
                      cell_take_word(line, &word) == 0;
    return is_comment ? line + strspn(line, "#%;/! ") : NULL;
}
