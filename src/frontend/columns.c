#include "frontend/columns.h"

#include "base/text.h"

#include <ctype.h>
#include <math.h>

// In lower case, and in order of preference.
static const char *const IR_WORDS[] = {"ir",         "infrared", "infra",      "infrarot",
                                       "infrarouge", "nir",      "irled",      "irvalue",
                                       "irdata",     "rawir",    "infrarrojo", NULL};
static const char *const RED_WORDS[] = {"red", "redled", "redvalue", "reddata", "rawred",
                                        "rot", "rouge",  "rojo",     NULL};
static const char *const PULSE_WORDS[] = {"pleth", "ppg", "plethysmogram", "bvp", "pulse", NULL};
// These mark a column of results, such as "pulse rate", which is no waveform.
static const char *const RESULT_WORDS[] = {"rate", "bpm", "spo", "ratio", "avg", "dc", "ac", NULL};

// Words end at anything but a letter, and where the case turns: "irValue", "PPGSignal".
static bool is_word_edge(const char *name, size_t at) {
    if (at == 0) {
        return true;
    }
    unsigned char before = (unsigned char)name[at - 1];
    unsigned char after = (unsigned char)name[at];
    return !isalpha(before) || !isalpha(after) ||
           (isupper(after) && (islower(before) || islower((unsigned char)name[at + 1])));
}

static bool has_word(const char *name, const char *word) {
    for (size_t at = 0; name[at] != '\0'; at++) {
        size_t length = 0;
        while (word[length] != '\0' && tolower((unsigned char)name[at + length]) == word[length]) {
            length++;
        }
        if (word[length] == '\0' && is_word_edge(name, at) && is_word_edge(name, at + length)) {
            return true;
        }
    }
    return false;
}

static bool has_any_word(const char *name, const char *const *words) {
    while (*words != NULL && !has_word(name, *words)) {
        words++;
    }
    return *words != NULL;
}

static size_t find_named(const SourceInfo *info, const char *const *words,
                         const char *const *unless) {
    for (; *words != NULL; words++) {
        for (size_t i = 0; i < info->channel_count; i++) {
            const char *name = info->channels[i].name;
            if (has_word(name, *words) && !has_any_word(name, RESULT_WORDS) &&
                (unless == NULL || !has_any_word(name, unless))) {
                return i;
            }
        }
    }
    return NO_CHANNEL;
}

static bool find_chosen(const SourceInfo *info, const char *option, const char *wanted,
                        size_t *channel, Error *error) {
    if (wanted == NULL) {
        return true;
    }
    char names[400] = "";
    for (size_t i = 0; i < info->channel_count; i++) {
        if (text_equals_ignoring_case(info->channels[i].name, wanted)) {
            *channel = i;
            return true;
        }
        text_append(names, sizeof names, "%s%s", i > 0 ? ", " : "", info->channels[i].name);
    }
    double number = 0;
    if (text_to_numbers(wanted, &number, 1) == 1 && number == floor(number) && number >= 1 &&
        number <= (double)info->channel_count) {
        *channel = (size_t)number - 1;
        return true;
    }
    return fail_usage(error, "--%s %s is no signal column: give a number up to %zu or one of %s",
                      option, wanted, info->channel_count, names);
}

bool columns_resolve(const SourceInfo *info, const SignalOptions *options, Columns *columns,
                     Error *error) {
    *columns = (Columns){{NO_CHANNEL, NO_CHANNEL},
                         NO_CHANNEL,
                         NO_CHANNEL,
                         options->red != NULL || options->ir != NULL || options->ppg != NULL};
    if (options->ppg != NULL && (options->red != NULL || options->ir != NULL)) {
        return fail_usage(error, "--ppg names the only signal: leave out --red and --ir, or it");
    }
    if (!find_chosen(info, "red", options->red, &columns->led[LED_RED], error) ||
        !find_chosen(info, "ir", options->ir, &columns->led[LED_IR], error) ||
        !find_chosen(info, "ppg", options->ppg, &columns->pulse, error) ||
        !find_chosen(info, "ref-channel", options->reference, &columns->reference, error)) {
        return false;
    }
    size_t named[] = {find_named(info, RED_WORDS, IR_WORDS), find_named(info, IR_WORDS, NULL)};
    for (Led led = 0; options->ppg == NULL && led < LED_COUNT; led++) {
        if (columns->led[led] == NO_CHANNEL && named[led] != columns->led[!led]) {
            columns->led[led] = named[led];
        }
    }
    if (!columns->is_chosen && named[LED_RED] == NO_CHANNEL && named[LED_IR] == NO_CHANNEL) {
        columns->pulse = find_named(info, PULSE_WORDS, NULL);
    }
    return true;
}

size_t columns_named(const Columns *columns, size_t named[LED_COUNT]) {
    size_t red = columns->led[LED_RED];
    size_t ir = columns->led[LED_IR];
    bool has_both = red != NO_CHANNEL && ir != NO_CHANNEL;
    named[LED_RED] = has_both ? red : size_min(size_min(red, ir), columns->pulse);
    named[LED_IR] = has_both ? ir : NO_CHANNEL;
    return has_both ? 2 : named[0] != NO_CHANNEL ? 1 : 0;
}
