#include "formats/matlab/extract.h"

#include "base/text.h"
#include "formats/matlab/as_table.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// 12 minutes of a time and two channels at 22050 Hz. A file may also hold a value for each of its
// bytes, so that only packing, and never honest length, meets the limit.
static const double MOST_VALUES = 50e6;
static const double LIBRARY_BYTES = 128e6;
// Over ten times as long as reading takes.
static const double SECONDS_A_VALUE = 1e-6;
// A rate written in two ways may differ by its rounding.
static const double SAME_RATE_SHARE = 0.01;

typedef struct {
    const char *path;
    const FileOptions *options;
    int table;
    double most_values;
    Extract extract;
} Job;

static bool load_chosen(MatFile *mat, const Choice *choice, double most_values, Error *error) {
    double count = (double)variable_length(choice->signals[0]) *
                   (double)(choice->width + (choice->time != NULL));
    if (count > most_values) {
        return fail(error,
                    "%s unpacks to %.0f million values, over the limit of %.0f million: save a "
                    "shorter part, or save it with -nocompression",
                    choice->signals[0]->name, count / 1e6, most_values / 1e6);
    }
    for (size_t i = 0; i < choice->signal_count; i++) {
        if (!variable_load(mat, choice->signals[i], error)) {
            return false;
        }
    }
    return choice->time == NULL || variable_load(mat, choice->time, error);
}

// NaN if the variable gives none.
static double rate_of(MatFile *mat, const Variable *variable) {
    RateKind kind = choice_rate_kind(variable);
    double value = kind != RATE_NONE && variable_load(mat, variable, &(Error){0})
                       ? variable_value(variable, 0)
                       : NAN;
    // An interval of 1 or more is in some other unit than seconds.
    double rate_hz = kind != RATE_AS_INTERVAL ? value : value < 1 ? 1 / value : NAN;
    return isfinite(rate_hz) && rate_hz > 0 ? rate_hz : NAN;
}

static int rate_merit(const Variable *variable, const Variable *signal) {
    return (int)choice_rate_kind(variable) + RATE_IN_HZ * choice_are_siblings(variable, signal);
}

static double find_rate(MatFile *mat, const MatTable *table, Job *job) {
    const Variable *signal = table->channels[0].variable;
    const Variable *end = mat->variables.items + mat->variables.count;
    const Variable *best = NULL;
    for (const Variable *next = mat->variables.items; next < end; next++) {
        if (!isnan(rate_of(mat, next)) &&
            (best == NULL || rate_merit(next, signal) > rate_merit(best, signal))) {
            best = next;
        }
    }
    if (best == NULL) {
        return NAN;
    }
    double rate_hz = rate_of(mat, best);
    bool is_used = job->options->rate_hz == 0 && table->time.variable == NULL;
    for (const Variable *other = mat->variables.items; is_used && other < end; other++) {
        if (choice_rate_kind(other) > RATE_PERHAPS &&
            choice_are_siblings(other, signal) == choice_are_siblings(best, signal) &&
            fabs(rate_of(mat, other) / rate_hz - 1) > SAME_RATE_SHARE) {
            warnings_add(&job->extract.warnings, WARNING_AMBIGUOUS,
                         "%s gives %.6g Hz but %s gives %.6g Hz, which is used: if that is wrong, "
                         "give --rate",
                         other->name, rate_of(mat, other), best->name, rate_hz);
            break;
        }
    }
    snprintf(job->extract.rate_from, sizeof job->extract.rate_from, "variable '%.80s'", best->name);
    return rate_hz;
}

static void find_description(MatFile *mat, char text[EXTRACT_DESCRIPTION_SIZE]) {
    const Variable *variable = choice_find_description(&mat->variables);
    size_t length = variable != NULL && variable->rows == 1 ? variable->columns : 0;
    if (length > 0 && length < EXTRACT_DESCRIPTION_SIZE &&
        variable_load(mat, variable, &(Error){0})) {
        for (size_t i = 0; i < length; i++) {
            double code = variable_value(variable, i);
            text[i] = (char)(code >= ' ' && code <= '~' ? code : ' ');
        }
    }
}

static void name_parts(const Choice *choice, const MatTable *table, Job *job) {
    Extract *extract = &job->extract;
    for (size_t i = 0; i < choice->signal_count; i++) {
        const Variable *signal = choice->signals[i];
        text_append(extract->variables, sizeof extract->variables, "%s%s", i > 0 ? ", " : "",
                    signal->name);
    }
    text_append(extract->variables, sizeof extract->variables, " (%zux%zu)",
                choice->signals[0]->rows, choice->signals[0]->columns);
    for (size_t i = 0; i < table->channel_count; i++) {
        choice_name_column(choice, table->channels[i].variable, table->channels[i].place,
                           job->options, extract->names[i], sizeof extract->names[i]);
    }
    if (table->time.variable != NULL) {
        char name[64];
        choice_name_column(choice, table->time.variable, table->time.place, job->options, name,
                           sizeof name);
        snprintf(extract->time_from, sizeof extract->time_from, "variable '%s'", name);
    }
    extract->is_data = choice->signal_count == 1 && strcmp(choice->signals[0]->name, "data") == 0;
}

static bool extract_from(MatFile *mat, Job *job, Error *error) {
    static const char PARTIAL[] =
        "some of its variables are damaged, too large or too many to be listed";
    Choice choice;
    MatTable table;
    if (!choice_make(&mat->variables, job->options, &choice, &job->extract.warnings, error)) {
        return mat->is_partial &&
               fail(error,
                    "%s, and the capture is not among the rest: copy it again, or save only "
                    "the samples and their rate, as plain numbers",
                    PARTIAL);
    }
    if (mat->is_partial) {
        warnings_add(&job->extract.warnings, WARNING_DROPPED,
                     "%s, and are left out: see with pulselock info that the right ones are read",
                     PARTIAL);
    }
    if (!load_chosen(mat, &choice, job->most_values, error)) {
        return false;
    }
    mat_table_arrange(&choice, &table);
    table.rate_hz = find_rate(mat, &table, job);
    name_parts(&choice, &table, job);
    find_description(mat, job->extract.description);
    return mat_table_write(&table, job->table, error);
}

static bool run_job(const Matio *matio, void *context, Error *error) {
    Job *job = context;
    MatFile mat;
    bool is_ok = mat_file_open(&mat, matio, job->path, error) && extract_from(&mat, job, error);
    mat_file_close(&mat);
    return is_ok;
}

bool matlab_extract(const char *path, int64_t size, const FileOptions *options, int table,
                    Extract *extract, Error *error) {
    Job *job = calloc(1, sizeof *job);
    if (job == NULL) {
        return fail_memory(error);
    }
    job->path = path;
    job->options = options;
    job->table = table;
    job->most_values = fmax(MOST_VALUES, (double)size);
    MatioJob limited = {run_job, job, sizeof *job,
                        .most_bytes = (int64_t)(job->most_values * sizeof(double) + LIBRARY_BYTES),
                        .most_s = job->most_values * SECONDS_A_VALUE};
    bool is_ok = matio_run(&limited, error);
    *extract = job->extract;
    free(job);
    return is_ok;
}
