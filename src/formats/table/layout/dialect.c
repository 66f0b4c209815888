// Finds the delimiter and the decimal mark: those under which most digits are part of a value.
#include "formats/table/layout/stages.h"

#include "base/array.h"

#include <math.h>
#include <stdio.h>

enum {
    WATCHED_COLUMNS = 8,
    // Among so many whole numbers, some end in 0.
    ENOUGH_FOR_A_ZERO = 100,
    // What only one line in so many shows may be damage.
    RAREST_SOUND_LINE = 50,
};

// 999 beside 1,002 leaps by about a thousand if the comma is taken as a decimal mark.
static const double LEAP = 100;

// In order of preference, where they read the same.
static const char DELIMITERS[] = "\t;,| ";

typedef struct {
    Dialect dialect;
    size_t digits, grouped, grouped_digits, other_marks, leaps, rows, rows_with_text, lone_rows;
} Score;

static void score_line(Score *score, const Cells *cells, double *above) {
    bool has_value = false;
    bool has_text = false;
    bool text_leads = false;
    for (size_t i = 0; i < cells->count; i++) {
        const Cell *cell = &cells->items[i];
        has_text = has_text || cell->kind == CELL_TEXT;
        score->other_marks += cell->has_other_mark;
        if (cell->kind != CELL_NUMBER || cell->has_other_mark) {
            continue;
        }
        has_value = true;
        text_leads = text_leads || has_text;
        score->grouped += cell->is_grouped;
        score->grouped_digits += cell->is_grouped ? count_digits(cell->text, cell->length) : 0;
        if (i < WATCHED_COLUMNS) {
            double size = fabs(cell->value);
            score->leaps +=
                fmin(size, above[i]) >= 1 && fmax(size, above[i]) > LEAP * fmin(size, above[i]);
            above[i] = size;
        }
    }
    score->digits += cells_count_digits(cells);
    score->rows += has_value;
    score->rows_with_text += text_leads;
    score->lone_rows += has_value && cells->count == 1U + (cells->items[0].kind == CELL_CLOCK);
}

static Score score_dialect(const Head *head, Dialect dialect, Cells *cells) {
    Score score = {.dialect = dialect};
    double above[WATCHED_COLUMNS] = {0};
    for (size_t i = 0; i < head->count; i++) {
        if (comment_text(head->items[i], dialect.delimiter) == NULL) {
            cells_split(head->items[i], dialect, cells);
            score_line(&score, cells, above);
        }
    }
    // Where 0.990 comes too, the point in 1.010 separates no thousands.
    score.digits -= score.other_marks > score.rows / RAREST_SOUND_LINE ? score.grouped_digits : 0;
    return score;
}

static bool has_text(const Score *score) {
    return 3 * score->rows_with_text > score->rows;
}

// What a reading has to explain away, and a wrong one has much of.
static size_t count_strains(const Score *score) {
    return score->grouped + score->rows_with_text;
}

static Score score_delimiter(const Head *head, char delimiter, DecimalMark decimal, Cells *cells,
                             const char **doubt) {
    Score point = score_dialect(
        head, (Dialect){delimiter, .mark = decimal == DECIMAL_COMMA ? ',' : '.'}, cells);
    if (decimal != DECIMAL_AUTO || (delimiter == ',' && head->byte_counts['"'] == 0)) {
        return point;
    }
    Score comma = score_dialect(head, (Dialect){delimiter, .mark = ','}, cells);
    if (comma.digits != point.digits) {
        return comma.digits > point.digits ? comma : point;
    }
    if (comma.leaps != point.leaps) {
        return comma.leaps < point.leaps ? comma : point;
    }
    if (point.grouped <= comma.grouped) {
        // Whoever delimits with semicolons may have a decimal comma.
        if (delimiter == ';' && comma.grouped > point.grouped) {
            *doubt = "a point before three digits is read as the decimal mark: if it separates "
                     "thousands, give --decimal comma";
        }
        return point;
    }
    // Whoever delimits with commas has a decimal point.
    *doubt = delimiter == ','
                 ? "a comma before three digits is read as a thousands separator: if it is the "
                   "decimal mark, give --decimal comma"
                 : "a comma before three digits is read as the decimal mark: if it separates "
                   "thousands, give --decimal point";
    return delimiter == ',' ? point : comma;
}

// What lines such as "512,37" show of being one number, or two.
typedef struct {
    size_t lines, whole_padded, fraction_padded, final_zeros, small, other_lengths, signs;
    size_t negative_seconds, title_cells;
} Pairs;

static Pairs survey_pairs(const Head *head) {
    Pairs pairs = {0};
    size_t first_length = 0;
    for (size_t i = 0; i < head->count; i++) {
        const char *line = text_after_stamp(head->items[i]);
        line += strspn(line, " ");
        const char *whole = line + (*line == '-' || *line == '+');
        size_t digits = strspn(whole, "0123456789");
        if (digits == 0 && pairs.lines == 0 && comment_text(line, ',') == NULL) {
            // A sentence is no title, whatever commas it has.
            bool is_sentence = *line != '\0' && line[strlen(line) - 1] == '.';
            pairs.title_cells = is_sentence ? 0 : strchr(line, ',') != NULL ? 2 : 1;
        }
        pairs.negative_seconds += digits > 0 && strncmp(whole + digits, ",-", 2) == 0;
        if (digits == 0 || whole[digits] != ',' || !is_digit(whole[digits + 1])) {
            continue;
        }
        const char *fraction = whole + digits + 1;
        size_t length = strspn(fraction, "0123456789");
        first_length = pairs.lines++ == 0 ? length : first_length;
        pairs.whole_padded += digits > 1 && *whole == '0';
        pairs.fraction_padded += length > 1 && *fraction == '0';
        pairs.final_zeros += fraction[length - 1] == '0';
        pairs.small += digits == 1;
        pairs.other_lengths += length != first_length;
        pairs.signs += strncmp(line, "-0,", 3) == 0 || (fraction[length] | ' ') == 'e';
    }
    return pairs;
}

static bool pairs_are_decimals(const Head *head, const char **doubt) {
    Pairs pairs = survey_pairs(head);
    *doubt = NULL;
    size_t few = pairs.lines / RAREST_SOUND_LINE;
    if (pairs.whole_padded > few || pairs.negative_seconds > few) {
        return false;
    }
    if (pairs.fraction_padded > few || pairs.signs > few) {
        return true;
    }
    if (pairs.title_cells == 2) {
        return false;
    }
    bool lost_zeros = pairs.lines >= ENOUGH_FOR_A_ZERO && pairs.final_zeros == 0;
    if (lost_zeros && pairs.other_lengths > few) {
        return true;
    }
    if (pairs.small == pairs.lines && (pairs.lines > 10 || pairs.title_cells == 1)) {
        *doubt = pairs.title_cells == 1
                     ? NULL
                     : "each line is read as one number with a decimal comma: if it holds two "
                       "whole numbers, give --decimal point";
        return true;
    }
    if (pairs.title_cells == 1 && pairs.other_lengths == 0) {
        *doubt = "each line is read as two whole numbers: if it holds one with a decimal comma, "
                 "give --decimal comma";
    }
    return false;
}

// Whether lines are like "0,010,1,05": every second cell, and no other, may start with a zero.
static bool commas_are_paired(const Head *head, Cells *cells) {
    size_t padded[2] = {0}; // whole parts, and fractions
    size_t lines = 0;
    size_t width = 0;
    for (size_t line = 0; line < head->count; line++) {
        const char *text = head->items[line];
        if (strspn(text, "0123456789,-") != strlen(text)) {
            continue;
        }
        cells_split(text, (Dialect){',', .mark = '.'}, cells);
        width = lines++ == 0 ? cells->count : width;
        if (cells->count != width || width < 4 || width % 2 != 0) {
            return false;
        }
        for (size_t i = 0; i < size_min(width, WATCHED_COLUMNS); i++) {
            padded[i % 2] += cells->items[i].length > 1 && cells->items[i].text[0] == '0';
        }
    }
    return 2 * lines > head->count && padded[0] == 0 && padded[1] > 0;
}

static void find_delimited(const Head *head, DecimalMark decimal, Cells *cells,
                           DialectChoice *choice) {
    Score best = {.dialect = {'\t', .mark = '.'}};
    for (const char *delimiter = DELIMITERS; *delimiter != '\0'; delimiter++) {
        // The first also stands for a single column.
        if (delimiter != DELIMITERS && head->byte_counts[(int)*delimiter] == 0) {
            continue;
        }
        const char *doubt = NULL;
        Score score = score_delimiter(head, *delimiter, decimal, cells, &doubt);
        // A header's digits, or a damaged line's, must not tip the balance.
        bool is_one_column = 2 * best.lone_rows > best.rows;
        bool is_level =
            10 * score.digits <= 12 * best.digits && 10 * best.digits <= 12 * score.digits;
        bool is_better = is_level ? 2 * count_strains(&best) > best.rows + 2 * count_strains(&score)
                                  : score.digits > best.digits;
        // Spaces would also cut up a date that another delimiter leaves whole.
        is_better =
            is_better && !(has_text(&score) && !has_text(&best) && 5 * best.rows > 4 * score.rows);
        // Each line is one number, or two.
        if (*delimiter == ',' && best.dialect.mark == ',' && is_one_column && is_level) {
            is_better = decimal == DECIMAL_AUTO && !pairs_are_decimals(head, &doubt);
            choice->doubt = doubt;
        }
        if (is_better) {
            best = score;
            choice->doubt = doubt;
        }
    }
    if (best.dialect.delimiter == ',' && decimal != DECIMAL_POINT &&
        commas_are_paired(head, cells)) {
        best.dialect = (Dialect){',', ',', .is_paired = true};
        choice->doubt = decimal == DECIMAL_COMMA
                            ? NULL
                            : "every second comma is read as a decimal mark: if each divides two "
                              "numbers, give --decimal point";
    }
    choice->delimited = best.dialect;
    choice->digits = best.digits;
    choice->has_text = has_text(&best);
}

static void find_labelled(const Head *head, DecimalMark decimal, Cells *cells,
                          DialectChoice *choice) {
    choice->labelled = (Dialect){'\0', .mark = decimal == DECIMAL_COMMA ? ',' : '.'};
    forms_find(head, choice->labelled, cells, &choice->forms);
    Forms forms;
    // "red=1,5 ir=2,5": with decimal commas each number has a label.
    if (decimal == DECIMAL_AUTO && choice->forms.labelled_count > 1 &&
        choice->forms.column_count >= 2 * choice->forms.labelled_count) {
        Dialect comma = {'\0', .mark = ','};
        forms_find(head, comma, cells, &forms);
        if (forms.column_count + forms.labelled_count == choice->forms.column_count) {
            choice->labelled = comma;
            choice->forms = forms;
        }
    }
    Dialect glued = {'\0', choice->labelled.mark, .is_glued = true};
    forms_find(head, glued, cells, &forms);
    if (forms.count > 0 && forms.digits > choice->forms.digits &&
        (forms.digits > 2 * choice->forms.digits || choice->forms.labelled_count == 0)) {
        choice->labelled = glued;
        choice->forms = forms;
    }
}

void dialect_find(const Head *head, DecimalMark decimal, Cells *cells, DialectChoice *choice) {
    find_delimited(head, decimal, cells, choice);
    size_t all_digits = 0;
    for (int digit = '0'; digit <= '9'; digit++) {
        all_digits += head->byte_counts[digit];
    }
    // Labels can do no better where a delimiter reads nearly every digit.
    if (choice->has_text || 100 * choice->digits < 98 * all_digits) {
        find_labelled(head, decimal, cells, choice);
    }
}

void dialect_describe(Dialect dialect, size_t column_count, char *text, size_t size) {
    static const char *const NAMES[] = {"tabs", "semicolons", "commas", "bars", "spaces"};
    const char *division = dialect.delimiter == '\0' ? "labelled values"
                           : column_count == 1
                               ? "one column"
                               : NAMES[strchr(DELIMITERS, dialect.delimiter) - DELIMITERS];
    snprintf(text, size, "text %s, %s%s", dialect.delimiter == '\0' ? "log" : "table", division,
             dialect.mark == ',' ? ", decimal commas" : "");
}
