#include "cli/help.h"

#include "base/text.h"
#include "cli/spelling.h"
#include "cli/terminal.h"
#include "output/summary.h"

#include <stdio.h>
#include <string.h>

enum { LINE_WIDTH = 79, HELP_COLUMN = 28 };

// Continues a line that has reached `column`; further lines start at `indent`.
static void print_wrapped(const char *text, int column, int indent) {
    while (*text != '\0') {
        int length = (int)strcspn(text, " \n");
        if (column > indent && column + length > LINE_WIDTH) {
            column = printf("\n%*s", indent, "") - 1;
        }
        column += printf("%.*s", length, text);
        text += length;
        if (*text == '\n') {
            column = printf("\n%*s", indent, "") - 1;
        } else if (*text == ' ' && ++column + (int)strcspn(text + 1, " \n") <= LINE_WIDTH) {
            putchar(' ');
        }
        text += *text != '\0';
    }
    putchar('\n');
}

static void print_option(const Option *option) {
    int column = option->letter != '\0' ? printf("  -%c, ", option->letter) : printf("      ");
    column += printf("--%s", option->name);
    column += option->value != NULL ? printf(" %s", option->value) : 0;
    if (column + 2 > HELP_COLUMN) {
        putchar('\n');
        column = 0;
    }
    printf("%*s", HELP_COLUMN - column, "");
    print_wrapped(option->help, HELP_COLUMN, HELP_COLUMN);
}

void help_print_command(const Command *command) {
    printf("Usage: pulselock %s [OPTION]...%s%s\n", command->name,
           command->synopsis[0] != '\0' ? " " : "", command->synopsis);
    printf("%s.\n", command->summary);
    if (command->details != NULL) {
        putchar('\n');
        print_wrapped(command->details, 0, 0);
    }
    for (const OptionGroup *group = command->groups; group->options != NULL; group++) {
        if (group->title != NULL) {
            printf("\n%s:\n", group->title);
        }
        for (const Option *option = group->options; option->name != NULL; option++) {
            print_option(option);
        }
    }
    putchar('\n');
    print_option(&(Option){.name = "help", .help = "show this text", .letter = 'h'});
    printf("\nExample:\n");
    for (const char *line = command->example; *line != '\0';) {
        int length = (int)strcspn(line, "\n");
        printf("  %.*s\n", length, line);
        line += length + (line[length] == '\n');
    }
}

void help_print_overview(const Command *const *commands, size_t count) {
    puts("Usage: pulselock COMMAND [OPTION]...\n"
         "Heart rate and the oxygenation trend from two LEDs, a photodiode and a lock-in.\n\n"
         "Commands:");
    for (size_t i = 0; i < count; i++) {
        printf("  %-10s %s\n", commands[i]->name, commands[i]->summary);
    }
    puts("\n'pulselock COMMAND --help' lists a command's options; --version gives the version.\n"
         "A number may carry its unit, as in 20ms, 2min or 4kHz.\n\n"
         "Example:\n"
         "  pulselock simulate --scenario breath-hold -o hold.wav\n"
         "  pulselock analyze hold.wav\n\n" NOT_A_MEDICAL_DEVICE);
}

void help_refuse_command(const char *name, const Command *const *commands, size_t count) {
    Spelling spelling = {.word = name};
    for (size_t i = 0; i < count; i++) {
        spelling_consider(&spelling, commands[i]->name);
    }
    if (spelling.meant != NULL) {
        terminal_note("there is no command '%s': did you mean %s?", name, spelling.meant);
    } else {
        terminal_note("there is no command '%s': see pulselock --help", name);
    }
}

void help_print_version(void) {
    puts("pulselock " PULSELOCK_VERSION);
}
