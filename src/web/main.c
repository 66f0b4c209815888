// The program inside the web page: `report` and `simulate` as on the command line, and `role`,
// which tells the page what each of its files is for.
#include "cli/terminal.h"
#include "web/file_role.h"

#include <locale.h>
#include <string.h>

static ExitStatus print_roles(int count, char **paths) {
    for (int i = 0; i < count; i++) {
        Error error;
        const char *role = file_role(paths[i], &error);
        if (role == NULL) {
            return terminal_fail(&error);
        }
        puts(role);
    }
    return STATUS_DONE;
}

int main(int argc, char **argv) {
    // In any other locale, wasi-libc's iconv writes outside its buffer for what is not ASCII.
    setlocale(LC_CTYPE, "C.UTF-8");
    const char *name = argc > 1 ? argv[1] : "";
    const Command *command = strcmp(name, "simulate") == 0 ? &SIMULATE_COMMAND : &REPORT_COMMAND;
    return (int)terminal_finish(strcmp(name, "role") == 0 ? print_roles(argc - 2, argv + 2)
                                                          : command->run(argc - 1, argv + 1));
}
