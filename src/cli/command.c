#include "cli/command.h"

#include "base/text.h"
#include "cli/help.h"
#include "cli/spelling.h"
#include "cli/terminal.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_OPTIONS = 96, FIRST_CODE = 256, VERSION_CODE = FIRST_CODE + MOST_OPTIONS };

// A command's options in the form that getopt_long takes.
typedef struct {
    struct option names[MOST_OPTIONS + 3];
    char letters[2 * MOST_OPTIONS + 3];
    size_t count;
} GetoptTable;

static void fill_table(const OptionGroup *groups, GetoptTable *table) {
    *table = (GetoptTable){.letters = ":h"};
    for (const OptionGroup *group = groups; group->options != NULL; group++) {
        for (const Option *option = group->options;
             option->name != NULL && table->count < MOST_OPTIONS; option++) {
            int code = option->letter != '\0' ? option->letter : FIRST_CODE + (int)table->count;
            table->names[table->count++] = (struct option){
                option->name, option->value != NULL ? required_argument : no_argument, NULL, code};
            if (option->letter != '\0') {
                text_append(table->letters, sizeof table->letters, "%c%s", option->letter,
                            option->value != NULL ? ":" : "");
            }
        }
    }
    table->names[table->count] = (struct option){"help", no_argument, NULL, 'h'};
    table->names[table->count + 1] = (struct option){"version", no_argument, NULL, VERSION_CODE};
}

static const Option *find_code(const Command *command, const GetoptTable *table, int code,
                               size_t *offset) {
    for (size_t i = 0; i < table->count; i++) {
        if (table->names[i].val == code) {
            return options_find(command->groups, table->names[i].name, offset);
        }
    }
    return NULL;
}

// The option that a word such as "--carier=500" was meant to be, or NULL.
static const char *option_meant(const GetoptTable *table, const char *word) {
    char name[64];
    text_copy(name, sizeof name, word + strspn(word, "-"));
    name[strcspn(name, "=")] = '\0';
    Spelling spelling = {.word = name};
    for (const struct option *option = table->names; option->name != NULL; option++) {
        spelling_consider(&spelling, option->name);
    }
    return spelling.meant;
}

static bool fail_option(const Command *command, const GetoptTable *table, const char *word,
                        Error *error) {
    size_t offset = 0;
    const Option *option = find_code(command, table, optopt, &offset);
    const char *meant = optopt == 0 ? option_meant(table, word) : NULL;
    if (meant != NULL) {
        return fail_usage(error, "%s has no option '%s': did you mean --%s?", command->name, word,
                          meant);
    }
    if (option == NULL) {
        char letter[] = {'-', (char)optopt, '\0'};
        return fail_usage(error, "%s has no option '%s': see pulselock %s --help", command->name,
                          optopt > 0 && optopt < FIRST_CODE ? letter : word, command->name);
    }
    if (option->value == NULL) {
        return fail_usage(error, "--%s takes no value: give it alone", option->name);
    }
    return fail_usage(error, "--%s needs a value: give --%s %s", option->name, option->name,
                      option->value);
}

bool command_parse(const Command *command, int argc, char **argv, void *arguments,
                   Operands *operands, Error *error) {
    GetoptTable table;
    fill_table(command->groups, &table);
    optind = 0;
    for (int code; (code = getopt_long(argc, argv, table.letters, table.names, NULL)) != -1;) {
        if (code == 'h') {
            help_print_command(command);
            exit((int)terminal_finish(STATUS_DONE));
        }
        if (code == VERSION_CODE) {
            help_print_version();
            exit((int)terminal_finish(STATUS_DONE));
        }
        size_t offset = 0;
        const Option *option = find_code(command, &table, code, &offset);
        if (option == NULL) {
            return fail_option(command, &table, argv[optind - 1], error);
        }
        const char *text = option->value != NULL ? optarg : NULL;
        if (!option->parse(option, text, (char *)arguments + offset, error)) {
            return false;
        }
    }
    *operands = (Operands){argv + optind, (size_t)(argc - optind)};
    if (operands->count < command->least_operands) {
        return fail_usage(error, "%s needs more: pulselock %s %s", command->name, command->name,
                          command->synopsis);
    }
    if (operands->count > command->most_operands) {
        return fail_usage(error, "'%s' is one argument too many: pulselock %s %s",
                          operands->items[command->most_operands], command->name,
                          command->synopsis);
    }
    return true;
}
