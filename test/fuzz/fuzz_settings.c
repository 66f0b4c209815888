// Settings files, through the parser of every option of `run`.
#include "cli/settings.h"

#include <stdalign.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static Settings settings = {.path = "settings.ini"};
    // More than the arguments of `run`, whose type is its own.
    static alignas(max_align_t) char arguments[1 << 18];
    // That key would have any file of this machine opened.
    if (size == 0 || memmem(data, size, "curve", strlen("curve")) != NULL) {
        return 0;
    }
    FILE *stream = fmemopen((void *)data, size, "r");
    Error error = {0};
    if (!settings_apply(&RUN_COMMAND, stream, NULL, arguments, &settings, &error) &&
        (strstr(error.message, settings.path) == NULL || strchr(error.message, '\n') != NULL)) {
        abort();
    }
    fclose(stream);
    return 0;
}
