#include "formats/table/layout/stages.h"

#include "base/array.h"
#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// Prose has a number here and there. In a table, at least one line in so many is a row.
enum { MOST_LINES_TO_A_LABELLED_ROW = 8, MOST_LINES_TO_A_ROW = 50 };

// Enough to outweigh any instrument's header, and to tell a time column from a slow signal.
enum { ENOUGH_NUMERIC_LINES = 1000 };

static const char NO_TABLE[] = "it holds no table of numbers: export the samples as CSV or WAV";

// What finding a layout works with.
typedef struct {
    Lines lines;
    Head head;
    char head_text[2 * TABLE_HEAD_BYTES + 1]; // Latin-1 doubles in length
    Cells cells;
    StampClock clocks[TABLE_MOST_COLUMNS];
    size_t text_counts[TABLE_MOST_COLUMNS];
    double *values;
} Survey;

static bool read_head(Survey *survey, const unsigned char *bytes, size_t size, bool is_whole,
                      Error *error) {
    char *text = survey->head_text;
    size_t numeric = 0;
    // The last round adds nothing, which finds a last line that is too long.
    for (size_t done = 0, part = 1; part > 0 && numeric < ENOUGH_NUMERIC_LINES;) {
        part = size_min(size - done, LINES_MOST_ADDED);
        if (!lines_add(&survey->lines, bytes + done, part, error)) {
            return false;
        }
        done += part;
        Line line;
        while (numeric < ENOUGH_NUMERIC_LINES &&
               lines_next(&survey->lines, is_whole && done == size, &line)) {
            if (!array_push(&survey->head, memcpy(text, line.text, line.length))) {
                return fail_memory(error);
            }
            for (size_t i = 0; i <= line.length; i++) {
                survey->head.byte_counts[(unsigned char)*text++]++;
            }
            numeric += count_digits(line.text, line.length) > 0 && !comment_text(line.text, ';');
        }
    }
    return true;
}

static void start_afresh(Layout *layout, Dialect dialect) {
    layout->dialect = dialect;
    layout->has_titles = false;
    layout->info.rate_hz = NAN;
    memset(layout->columns, 0, sizeof layout->columns);
}

static void take_forms(Survey *survey, const DialectChoice *choice, Layout *layout) {
    start_afresh(layout, choice->labelled);
    layout->forms = choice->forms;
    layout->column_count = layout->forms.column_count;
    layout->first_line = layout->forms.items[0].first_line;
    for (size_t f = 0; f < layout->forms.count && layout->column_count <= TABLE_MOST_COLUMNS; f++) {
        const Form *form = &layout->forms.items[f];
        labels_split(survey->head.items[form->first_line], layout->dialect, &survey->cells);
        for (size_t i = 0; i < form->cell_count; i++) {
            const Cell *cell = &survey->cells.items[i];
            layout->columns[form->first_column + i] =
                (Column){.title = title_parse(cell->label, cell->label_length),
                         .is_dense = cell->kind != CELL_DATE,
                         .has_text = cell->kind == CELL_DATE,
                         .is_clock = cell->kind == CELL_CLOCK};
        }
    }
    if (layout->forms.labelled_count == 0 && layout->column_count <= TABLE_MOST_COLUMNS) {
        titles_find(&survey->head, layout, &survey->cells);
    }
}

// Under titles, such rows are the samples even if a whole header comes again before each.
static bool has_bare_rows(const Layout *layout) {
    for (size_t i = 0; i < size_min(layout->column_count, TABLE_MOST_COLUMNS); i++) {
        if (layout->columns[i].has_text || layout->columns[i].is_clock) {
            return false;
        }
    }
    return layout->column_count > 1;
}

static bool find_columns(Survey *survey, DecimalMark decimal, Layout *layout, Error *error) {
    DialectChoice *choice = &(DialectChoice){0};
    dialect_find(&survey->head, decimal, &survey->cells, choice);
    survey->cells.reads_stopwatch = layout->is_log;
    start_afresh(layout, choice->delimited);
    bool has_block = block_find(&survey->head, layout, &survey->cells);
    // Labels must read more than a delimiter does, or as much where rows have text and no titles.
    bool is_keyed =
        choice->has_text && (!layout->has_titles || choice->delimited.delimiter == ' ' ||
                             (choice->forms.count > 1 && !has_bare_rows(layout)));
    size_t needed_pct = is_keyed ? 60 : layout->has_titles ? 130 : 105;
    if (choice->forms.count > 0 && 100 * choice->forms.digits > needed_pct * choice->digits) {
        take_forms(survey, choice, layout);
    } else if (!has_block) {
        return fail(error, "%s", NO_TABLE);
    } else if (choice->doubt != NULL) {
        warnings_add(&layout->warnings, WARNING_AMBIGUOUS, "%s", choice->doubt);
    }
    return layout->column_count <= TABLE_MOST_COLUMNS ||
           fail(error,
                "its lines have more than the limit of %d columns: keep those that are needed, "
                "and transpose a table that runs across",
                TABLE_MOST_COLUMNS);
}

static void survey_cell(Survey *survey, Layout *layout, size_t place, const Cell *cell) {
    Column *column = &layout->columns[place];
    survey->text_counts[place] += cell->kind == CELL_TEXT;
    if (cell->kind != (column->is_clock ? CELL_CLOCK : CELL_NUMBER)) {
        return;
    }
    column->values[column->value_count++] =
        column->is_clock      ? stamp_clock_advance(&survey->clocks[place], &cell->stamp)
        : layout->factor == 1 ? cell->value
                              : number_round(cell->value * layout->factor, 9);
    if (cell->unit != NULL) { // such a value is in the base unit already
        title_set_unit(&column->title, cell->unit, strlen(cell->unit));
    }
}

// The column of a line's first cell and how many cells count, which is none if it is no row.
static size_t place_line(Survey *survey, const Layout *layout, const char *line, size_t *first) {
    if (comment_text(line, layout->dialect.delimiter) != NULL) {
        return 0;
    }
    if (layout->dialect.delimiter != '\0') {
        cells_split(line, layout->dialect, &survey->cells);
        *first = 0;
        bool is_row = layout_fit(layout, &survey->cells) == FIT_WHOLE;
        return is_row ? size_min(survey->cells.count, layout->column_count) : 0;
    }
    labels_split(line, layout->dialect, &survey->cells);
    const Form *form = forms_match(&layout->forms, &survey->cells);
    *first = form != NULL ? form->first_column : 0;
    return form != NULL ? form->cell_count : 0;
}

static bool survey_rows(Survey *survey, Layout *layout, Error *error) {
    const Head *head = &survey->head;
    size_t first = 0;
    size_t row_lines = 0;
    size_t line_count = 0;
    for (size_t line = 0; line < head->count; line++) {
        row_lines +=
            line >= layout->first_line && place_line(survey, layout, head->items[line], &first) > 0;
        line_count += comment_text(head->items[line], '\0') == NULL &&
                      count_digits(head->items[line], strlen(head->items[line])) > 0;
    }
    bool is_wordy =
        layout->dialect.delimiter == '\0' || (layout->columns[0].has_text && !layout->has_titles);
    if (is_wordy ? row_lines < 2 || row_lines * MOST_LINES_TO_A_LABELLED_ROW < line_count
                 : row_lines * MOST_LINES_TO_A_ROW < line_count) {
        return fail(error, "%s", NO_TABLE);
    }
    survey->values = calloc(row_lines * layout->column_count + 1, sizeof(double));
    if (survey->values == NULL) {
        return fail_memory(error);
    }
    for (size_t i = 0; i < layout->column_count; i++) {
        layout->columns[i].values = survey->values + i * row_lines;
    }
    layout->factor = 1;
    for (size_t line = 0; line < size_min(layout->first_line, head->count); line++) {
        double factor = common_factor(head->items[line]);
        layout->factor = factor > 0 ? factor : layout->factor;
    }
    size_t bytes = 0;
    for (size_t line = layout->first_line; line < head->count; line++) {
        const char *text = head->items[line];
        size_t count = place_line(survey, layout, text, &first);
        for (size_t i = 0; i < count; i++) {
            survey_cell(survey, layout, first + i, &survey->cells.items[i]);
        }
        for (; count > 0 && *text != '\0'; text++, bytes++) {
            layout->alphabet[(unsigned char)*text] = true;
        }
    }
    layout->line_length = size_max(bytes / size_max(row_lines, 1), 1);
    for (size_t i = 0; i < layout->column_count; i++) {
        Column *column = &layout->columns[i];
        if (!layout->is_log && !column->is_clock && layout->factor == 1) {
            column->counter = counter_start(column->values, column->value_count);
        }
        column->seen = column_measure(column->values, column->value_count);
        column->has_text =
            column->has_text ||
            (!column->is_dense && survey->text_counts[i] > column->value_count && i > 0);
    }
    return true;
}

// The signs of Latin-1, such as that for micro, are the same in most code pages; its letters are
// not.
static void warn_of_encoding(Layout *layout) {
    for (size_t i = 0; i < layout->column_count; i++) {
        const Title *title = &layout->columns[i].title;
        if (strchr(title->name, 0xC3) != NULL || strchr(title->unit, 0xC3) != NULL) {
            warnings_add(&layout->warnings, WARNING_AMBIGUOUS,
                         "the text is not UTF-8 and is taken as Latin-1, which gives the title "
                         "'%s': if that is garbled, save the file as UTF-8",
                         title->name);
            return;
        }
    }
}

static bool describe(Layout *layout, const FileOptions *options, Error *error) {
    SourceInfo *info = &layout->info;
    bool has_fractional_time = false;
    for (size_t i = 0; i < layout->column_count; i++) {
        Column *column = &layout->columns[i];
        Title *title = &column->title;
        title->scale = (title->scale > 0 ? title->scale : 1) * layout->factor;
        has_fractional_time |=
            column->role == ROLE_TIME && !column->is_clock && !column->seen.is_whole;
        if (column->role != ROLE_CHANNEL) {
            continue;
        }
        if (info->channel_count == SOURCE_MOST_CHANNELS) {
            return fail(error,
                        "it has more than the limit of %d channels: keep those that are "
                        "needed, and transpose a table that runs across",
                        SOURCE_MOST_CHANNELS);
        }
        column->channel = info->channel_count;
        info_add_channel(info, title->name, title->unit);
    }
    dialect_describe(layout->dialect, layout->column_count, info->format, sizeof info->format);
    if (layout->encoding.unit_bytes > 1) {
        text_append(info->format, sizeof info->format, ", UTF-%zu",
                    8 * layout->encoding.unit_bytes);
    }
    // Instruments state their rate, or write their time in fractions of a second; boards seldom do.
    layout->came_by_wire = options->protocol == PROTOCOL_TEXT ||
                           layout->dialect.delimiter == '\0' ||
                           (isnan(info->rate_hz) && !has_fractional_time);
    return info->channel_count > 0 ||
           fail(error, "it has times but no samples: export the signal's column as well");
}

bool layout_find(Layout *layout, const unsigned char *bytes, size_t size, bool is_whole,
                 const FileOptions *options, TablePurpose purpose, Error *error) {
    Survey *survey = calloc(1, sizeof *survey);
    if (survey == NULL) {
        return fail_memory(error);
    }
    layout->is_log = purpose == TABLE_OF_READINGS;
    layout->encoding = survey->lines.encoding = encoding_detect(bytes, size);
    bool is_found = read_head(survey, bytes, size_min(size, TABLE_HEAD_BYTES), is_whole, error) &&
                    find_columns(survey, options->decimal, layout, error) &&
                    survey_rows(survey, layout, error) &&
                    preamble_read(&survey->head, layout, &survey->cells, error);
    if (is_found) {
        if (survey->lines.has_stray_bytes) {
            warn_of_encoding(layout);
        }
        roles_assign(layout, options);
        is_found = (layout->is_log || waveform_check_columns(layout, options, error)) &&
                   describe(layout, options, error);
        layout->came_by_wire = layout->came_by_wire && !layout->is_log;
    }
    free((void *)survey->head.items);
    free(survey->values);
    free(survey);
    return is_found;
}
