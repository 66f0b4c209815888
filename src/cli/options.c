#include "cli/options.h"

#include "base/text.h"
#include "cli/option_units.h"
#include "cli/spelling.h"

#include <math.h>
#include <string.h>
#include <strings.h>

bool option_flag(const Option *option, const char *text, void *target, Error *error) {
    // Only a settings file gives a flag a value.
    bool is_on = text == NULL || strcasecmp(text, "yes") == 0 || strcasecmp(text, "true") == 0;
    if (!is_on && strcasecmp(text, "no") != 0 && strcasecmp(text, "false") != 0) {
        return fail_usage(error, "%s cannot be '%s': give yes or no", option->name, text);
    }
    *(bool *)target = is_on;
    return true;
}

bool option_text(const Option *option, const char *text, void *target, Error *error) {
    if (text[0] == '\0') {
        return fail_usage(error, "--%s is empty: give it a %s", option->name, option->value);
    }
    *(const char **)target = text;
    return true;
}

static bool read_in_range(const Option *option, const char *text, double *number) {
    return quantities_read(text, option->value, number, 1) == 1 && *number >= option->least &&
           *number <= option->most;
}

bool option_number(const Option *option, const char *text, void *target, Error *error) {
    const char *units = quantity_other_units(option->value);
    return read_in_range(option, text, target) ||
           fail_usage(error, "--%s cannot be '%s': give a number%s from %.10g to %.10g%s%s",
                      option->name, text, quantity_unit_phrase(option->value), option->least,
                      option->most, units != NULL ? ", or the same in " : "",
                      units != NULL ? units : "");
}

bool option_count(const Option *option, const char *text, void *target, Error *error) {
    double number = 0;
    if (!read_in_range(option, text, &number) || number != floor(number)) {
        return fail_usage(error, "--%s cannot be '%s': give a whole number from %.0f to %.0f",
                          option->name, text, option->least, option->most);
    }
    *(size_t *)target = (size_t)number;
    return true;
}

bool option_choice(const Option *option, const char *text, void *target, Error *error) {
    char offered[256] = "";
    for (int i = 0; option->choices[i] != NULL; i++) {
        const char *choice = option->choices[i];
        if (choice[0] == '\0') {
            continue;
        }
        if (strcasecmp(choice, text) == 0) {
            memcpy(target, &i, sizeof i);
            return true;
        }
        const char *joint = offered[0] == '\0' ? "" : option->choices[i + 1] ? ", " : " or ";
        text_append(offered, sizeof offered, "%s%s", joint, choice);
    }
    const char *meant = spelling_among(text, option->choices);
    return fail_usage(error, "--%s cannot be '%s': give %s%s%s%s", option->name, text, offered,
                      meant != NULL ? "; did you mean " : "", meant != NULL ? meant : "",
                      meant != NULL ? "?" : "");
}

const Option *options_find(const OptionGroup *groups, const char *name, size_t *offset) {
    for (const OptionGroup *group = groups; group->options != NULL; group++) {
        for (const Option *option = group->options; option->name != NULL; option++) {
            if (strcmp(option->name, name) == 0) {
                *offset = group->offset + option->offset;
                return option;
            }
        }
    }
    return NULL;
}
