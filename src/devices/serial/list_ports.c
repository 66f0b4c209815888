// Lists the serial ports of this computer.
#include "base/array.h"
#include "base/text.h"
#include "devices/serial/serial.h"

#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

// The first line of what the kernel says of a port. False if it says nothing.
static bool read_property(const char *path, const char *property, char *text, size_t size) {
    char name[PATH_MAX];
    snprintf(name, sizeof name, "/sys/class/tty/%s/%s", text_base_name(path), property);
    FILE *file = fopen(name, "re");
    if (file == NULL) {
        return false;
    }
    bool has_text = fgets(text, (int)size, file) != NULL;
    fclose(file);
    if (has_text) {
        text[strcspn(text, "\n")] = '\0';
        text_copy_printable(text, size, text);
    }
    return has_text;
}

void serial_list(void (*visit)(void *context, const char *path, const char *description),
                 void *context) {
    static const struct {
        const char *pattern, *kind, *product;
    } FAMILIES[] = {
        {"/dev/ttyACM*", "USB board", "device/../product"},
        {"/dev/ttyUSB*", "USB adapter", "device/../../product"},
        {"/dev/rfcomm*", "Bluetooth link", NULL},
        {"/dev/ttyAMA*", "built-in port", NULL},
        {"/dev/ttyS[0-9]*", "built-in port", NULL},
    };
    for (size_t f = 0; f < COUNT_OF(FAMILIES); f++) {
        glob_t found = {0};
        size_t count = glob(FAMILIES[f].pattern, 0, NULL, &found) == 0 ? found.gl_pathc : 0;
        for (size_t i = 0; i < count; i++) {
            const char *path = found.gl_pathv[i];
            char text[128];
            // The kernel makes nodes for built-in ports that are not there: their type is 0.
            if (read_property(path, "type", text, sizeof text) && strcmp(text, "0") == 0) {
                continue;
            }
            const char *product = FAMILIES[f].product;
            bool is_named = product != NULL && read_property(path, product, text, sizeof text);
            visit(context, path, is_named ? text : FAMILIES[f].kind);
        }
        globfree(&found);
    }
}
