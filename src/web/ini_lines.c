// Stands in for the one call of inih that base/ini_file.c makes, by inih's rules: a line is a
// comment, a [section], or a key and a value, and " ;" starts a comment after a value.
#include "base/ini_file.h"
#include "base/text.h"

#include <ctype.h>
#include <ini.h>
#include <string.h>

static char *trim(char *text) {
    for (size_t end = strlen(text); end > 0 && isspace((unsigned char)text[end - 1]);) {
        text[--end] = '\0';
    }
    return text + strspn(text, " \t");
}

static void cut_comment(char *line) {
    for (char *sign = line; (sign = strchr(sign + 1, ';')) != NULL;) {
        if (isspace((unsigned char)sign[-1])) {
            *sign = '\0';
            return;
        }
    }
}

static bool parse_line(char *line, char section[INI_LINE_SIZE], ini_handler handler, void *user) {
    if (strchr(";#", line[0]) != NULL) {
        return true; // an empty line too
    }
    cut_comment(line);
    char *end = strpbrk(line, line[0] == '[' ? "]" : "=:");
    if (end == NULL) {
        return false;
    }
    *end = '\0';
    if (line[0] == '[') {
        text_copy(section, INI_LINE_SIZE, line + 1);
        return true;
    }
    return handler(user, section, trim(line), trim(end + 1)) != 0;
}

// Returns the number of the first broken line, or 0.
int ini_parse_stream(ini_reader reader, void *stream, ini_handler handler, void *user) {
    char line[INI_LINE_SIZE];
    char section[INI_LINE_SIZE] = "";
    int broken = 0;
    for (int number = 1; reader(line, sizeof line, stream) != NULL; number++) {
        bool has_mark = number == 1 && strncmp(line, "\xEF\xBB\xBF", 3) == 0;
        if (!parse_line(trim(line + (has_mark ? 3 : 0)), section, handler, user) && broken == 0) {
            broken = number;
        }
    }
    return broken;
}
