#include "formats/matlab/choice.h"

#include "base/array.h"
#include "base/text.h"
#include "formats/table/text/units.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    // A shorter vector is a list of settings or a filter's coefficients.
    LEAST_SAMPLES = 8,
    // A second of a plain pulse wave. Under it a good name does not outrank a longer variable.
    CONVINCING_SAMPLES = 100,
    // What is shorter than the chosen capture by this factor is no rival to it.
    RIVAL_FACTOR = 8,
    LIST_SIZE = 200,
};

// How strongly a name says "these are the samples". A workspace often holds the raw matrix beside
// what was worked out from it, so the raw one comes first.
typedef enum { RANK_UNNAMED, RANK_RAW_VECTOR, RANK_LIGHT, RANK_RAW_MATRIX, RANK_ASKED } Rank;

static const char RAW_WORDS[] = "data raw rawdata samples wavedata";
static const char LIGHT_WORDS[] = "red ir infrared nir ppg pleth redled irled";

static bool is_series(const Variable *variable) {
    return variable->kind == VARIABLE_NUMBERS && variable_length(variable) >= LEAST_SAMPLES &&
           variable_width(variable) > 0 && variable_width(variable) < SOURCE_MOST_CHANNELS;
}

static bool is_time(const Variable *variable) {
    const char *name = variable_short_name(variable);
    return is_series(variable) && variable_width(variable) == 1 &&
           (name_is_time(name) ||
            name_has_word(name, "times tt tv tvec tout secs seconds millis micros"));
}

bool choice_are_siblings(const Variable *a, const Variable *b) {
    size_t length = (size_t)(variable_short_name(a) - a->name);
    return length == (size_t)(variable_short_name(b) - b->name) &&
           strncmp(a->name, b->name, length) == 0;
}

// Whether these bytes name the variable, a struct that holds it, or a column of it as in "data_2".
static bool is_named_by(const Variable *variable, const char *text, size_t length) {
    const char *names[] = {variable->name, variable_short_name(variable)};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        size_t own = strlen(names[i]);
        bool is_whole = own == length || (own > length && names[i][length] == '.');
        bool is_column = own + 1 < length && text[own] == '_' && variable_width(variable) > 1 &&
                         isdigit((unsigned char)text[own + 1]);
        if ((is_whole || is_column) &&
            text_agrees_ignoring_case(names[i], text, size_min(own, length))) {
            return true;
        }
    }
    return false;
}

static bool is_in_list(const Variable *variable, const char *list) {
    for (; list != NULL && *list != '\0'; list += strspn(list, ", ")) {
        size_t length = strcspn(list, ", ");
        if (is_named_by(variable, list, length)) {
            return true;
        }
        list += length;
    }
    return false;
}

static Rank rank_of(const Variable *variable, const FileOptions *options) {
    const char *name = variable_short_name(variable);
    bool is_asked = is_in_list(variable, options->variables);
    for (size_t i = 0; i < COUNT_OF(options->columns); i++) {
        is_asked |= is_in_list(variable, options->columns[i]);
    }
    return is_asked                                         ? RANK_ASKED
           : variable_length(variable) < CONVINCING_SAMPLES ? RANK_UNNAMED
           : name_has_word(name, LIGHT_WORDS)               ? RANK_LIGHT
           : !name_has_word(name, RAW_WORDS)                ? RANK_UNNAMED
           : variable_width(variable) > 1                   ? RANK_RAW_MATRIX
                                                            : RANK_RAW_VECTOR;
}

// One that was asked for comes first, then one of the same struct.
static const Variable *find_time(const VariableList *variables, const Variable *signal,
                                 const FileOptions *options) {
    const Variable *found = NULL;
    int best = -1;
    for (const Variable *time = variables->items; time < variables->items + variables->count;
         time++) {
        if (is_time(time) && time != signal && variable_length(time) == variable_length(signal)) {
            int merit =
                2 * is_in_list(time, options->variables) + choice_are_siblings(time, signal);
            found = merit > best ? time : found;
            best = merit > best ? merit : best;
        }
    }
    return found;
}

// By its name, then by its length. Of two that are alike, the shorter name is the less worked on.
static bool is_better(const Variable *a, const Variable *b, const FileOptions *options) {
    Rank rank_a = rank_of(a, options);
    Rank rank_b = rank_of(b, options);
    return rank_a != rank_b                           ? rank_a > rank_b
           : variable_length(a) != variable_length(b) ? variable_length(a) > variable_length(b)
           : variable_width(a) != variable_width(b)   ? variable_width(a) > variable_width(b)
                                                      : strlen(a->name) < strlen(b->name);
}

static bool is_chosen(const Choice *choice, const Variable *variable) {
    for (size_t i = 0; i < choice->signal_count; i++) {
        if (choice->signals[i] == variable) {
            return true;
        }
    }
    return false;
}

// Vectors of one length are the channels of one capture. A matrix is a capture by itself.
static bool belongs_with(const Variable *variable, const Variable *first,
                         const FileOptions *options) {
    Rank rank = rank_of(variable, options);
    Rank first_rank = rank_of(first, options);
    // With --red alone, a vector named for IR is still found by its name.
    bool is_alike = rank == first_rank ||
                    (first_rank == RANK_ASKED && rank == RANK_LIGHT && options->variables == NULL);
    return variable_length(variable) == variable_length(first) &&
           (rank == RANK_ASKED ||
            (is_alike && variable_width(variable) == 1 && variable_width(first) == 1 &&
             choice_are_siblings(variable, first)));
}

// The best of those that are left and go with the chosen ones, or NULL.
static const Variable *find_next(const VariableList *variables, const Choice *choice,
                                 const FileOptions *options) {
    const Variable *best = NULL;
    for (const Variable *next = variables->items; next < variables->items + variables->count;
         next++) {
        bool is_free = is_series(next) && !is_time(next) &&
                       choice->width + variable_width(next) < SOURCE_MOST_CHANNELS;
        if (is_free &&
            (choice->signal_count == 0 || belongs_with(next, choice->signals[0], options)) &&
            (best == NULL || is_better(next, best, options)) && !is_chosen(choice, next)) {
            best = next;
        }
    }
    return best;
}

static void add_to_list(char list[LIST_SIZE], const Variable *variable) {
    static const char MORE[] = " and more";
    char entry[VARIABLE_NAME_SIZE + 64];
    snprintf(entry, sizeof entry, "%s%s", list[0] != '\0' ? ", " : "", variable->name);
    if (variable->kind == VARIABLE_NUMBERS) {
        text_append(entry, sizeof entry, " (%zux%zu)", variable->rows, variable->columns);
    }
    if (!text_ends_with(list, MORE)) {
        text_append(list, LIST_SIZE, "%s",
                    strlen(list) + strlen(entry) + sizeof MORE <= LIST_SIZE ? entry : MORE);
    }
}

// The series first, since a long list is cut.
static void list_all(const VariableList *variables, char list[LIST_SIZE]) {
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < variables->count; i++) {
            if (is_series(&variables->items[i]) == (pass == 0)) {
                add_to_list(list, &variables->items[i]);
            }
        }
    }
}

// Every name of --variables must be read, and whatever any option names must have one length.
static bool check_asked(const VariableList *variables, const FileOptions *options,
                        const Choice *choice, Error *error) {
    const char *lists[] = {options->variables, options->columns[0], options->columns[1],
                           options->columns[2]};
    char all[LIST_SIZE] = "";
    list_all(variables, all);
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        for (const char *name = lists[i]; name != NULL && *name != '\0';
             name += strspn(name, ", ")) {
            size_t length = strcspn(name, ", ");
            bool is_read = choice->time != NULL && is_named_by(choice->time, name, length);
            for (size_t k = 0; k < choice->signal_count; k++) {
                is_read |= is_named_by(choice->signals[k], name, length);
            }
            // A column may go by its number, or by a name from the file's own description.
            bool is_described = i > 0 && (isdigit((unsigned char)*name) ||
                                          choice_find_description(variables) != NULL);
            if (!is_read && !is_described) {
                return fail_usage(error,
                                  "'%.*s' is no variable of samples, or not as long as the others "
                                  "named: choose from %s",
                                  (int)length, name, all);
            }
            name += length;
        }
    }
    return true;
}

static void warn_of_rivals(const VariableList *variables, const FileOptions *options,
                           const Choice *choice, Warnings *warnings) {
    const Variable *first = choice->signals[0];
    Rank least = rank_of(first, options) < RANK_LIGHT ? RANK_UNNAMED : RANK_RAW_VECTOR;
    char rivals[LIST_SIZE] = "";
    for (const Variable *other = variables->items; other < variables->items + variables->count;
         other++) {
        bool is_long = variable_length(other) >= variable_length(first) / RIVAL_FACTOR;
        bool is_rival = is_series(other) && !is_time(other) && is_long && !is_chosen(choice, other);
        if (is_rival && (rank_of(other, options) >= least || variable_width(other) > 1 ||
                         variable_length(other) > variable_length(first))) {
            add_to_list(rivals, other);
        }
    }
    if (rivals[0] != '\0' && rank_of(first, options) != RANK_ASKED) {
        warnings_add(warnings, WARNING_AMBIGUOUS,
                     "the capture is taken from %.60s%s, but the file also holds %s: choose with "
                     "--variables, --red, --ir or --ppg",
                     first->name, choice->signal_count > 1 ? " and the vectors like it" : "",
                     rivals);
    }
}

static int compare_places(const void *a, const void *b) {
    const Variable *first = *(const Variable *const *)a;
    const Variable *second = *(const Variable *const *)b;
    return (first > second) - (first < second);
}

bool choice_make(const VariableList *variables, const FileOptions *options, Choice *choice,
                 Warnings *warnings, Error *error) {
    *choice = (Choice){0};
    for (const Variable *next; (next = find_next(variables, choice, options)) != NULL;) {
        choice->signals[choice->signal_count++] = next;
        choice->width += variable_width(next);
    }
    if (choice->signal_count == 0) {
        char all[LIST_SIZE] = "";
        list_all(variables, all);
        return fail(
            error,
            "it holds no vector or matrix of %d or more real samples%s%s: save them as "
            "plain numbers, for a timetable T as data = T.Variables and t = seconds(T.Time)",
            LEAST_SAMPLES, all[0] != '\0' ? ", only " : "", all);
    }
    choice->time = find_time(variables, choice->signals[0], options);
    warn_of_rivals(variables, options, choice, warnings);
    qsort((void *)choice->signals, choice->signal_count, sizeof(const Variable *), compare_places);
    return check_asked(variables, options, choice, error);
}

const Variable *choice_find_description(const VariableList *variables) {
    for (size_t i = 0; i < variables->count; i++) {
        const Variable *variable = &variables->items[i];
        if (variable->kind == VARIABLE_TEXT && strcmp(variable->name, "pulselock") == 0) {
            return variable;
        }
    }
    return NULL;
}

RateKind choice_rate_kind(const Variable *variable) {
    char name[VARIABLE_NAME_SIZE];
    size_t length = 0;
    for (const char *next = variable_short_name(variable); *next != '\0'; next++) {
        name[length] = isdigit((unsigned char)*next) ? 'x' : (char)tolower((unsigned char)*next);
        length += *next != '_';
    }
    name[length] = '\0';
    return variable->kind != VARIABLE_NUMBERS || variable->rows != 1 || variable->columns != 1
               ? RATE_NONE
           : name_has_word(name,
                           "fs fshz fsamp fsample sr srate sfreq samplerate sampleratehz samprate "
                           "samplingrate samplefreq sampfreq samplingfreq samplefrequency "
                           "samplingfrequency scanrate ratehz")
               ? RATE_IN_HZ
           : name_has_word(name, "dt ts tinterval deltat sampletime sampleperiod sampleinterval "
                                 "samplingperiod samplinginterval")
               ? RATE_AS_INTERVAL
           : name_has_word(name, "rate") ? RATE_PERHAPS
                                         : RATE_NONE;
}

void choice_name_column(const Choice *choice, const Variable *variable, size_t column,
                        const FileOptions *options, char *name, size_t size) {
    bool is_whole = false;
    for (size_t i = 0; i < COUNT_OF(options->columns); i++) {
        is_whole |= options->columns[i] != NULL &&
                    text_starts_ignoring_case(options->columns[i], variable->name);
    }
    for (size_t i = 0; i < choice->signal_count; i++) {
        is_whole |=
            choice->signals[i] != variable &&
            strcmp(variable_short_name(choice->signals[i]), variable_short_name(variable)) == 0;
    }
    text_copy(name, size, is_whole ? variable->name : variable_short_name(variable));
    if (variable_width(variable) > 1) {
        text_append(name, size, "_%zu", column + 1);
    }
}
