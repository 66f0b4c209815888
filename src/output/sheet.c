#include "output/sheet.h"

#include "base/text.h"

#include <stdarg.h>
#include <string.h>

enum { LINE_WIDTH = 79, LABEL_WIDTH = 15, TEXT_SIZE = 1024 };

static const char *start_of(const Sheet *sheet, Style style) {
    static const char *const ESCAPES[] = {"", "\033[1m", "\033[33m"};
    return ESCAPES[sheet->has_colour ? style : STYLE_PLAIN];
}

static const char *end_of(const Sheet *sheet, Style style) {
    return sheet->has_colour && style != STYLE_PLAIN ? "\033[0m" : "";
}

void sheet_title(const Sheet *sheet, const char *name, double duration_s, bool is_simulated) {
    char text[TEXT_SIZE];
    text_copy_printable(text, sizeof text, text_input_name(name));
    fprintf(sheet->stream, "%s%s%s: ", start_of(sheet, STYLE_STRONG), text,
            end_of(sheet, STYLE_STRONG));
    fprintf(sheet->stream, duration_s < 1 ? "%.2g s%s\n" : "%.1f s%s\n", duration_s,
            is_simulated ? ", simulated" : "");
}

void sheet_row(const Sheet *sheet, const char *label, Style style, const char *format, ...) {
    char text[TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    fprintf(sheet->stream, "  %-*s %s", LABEL_WIDTH - 3, label, start_of(sheet, style));
    const char *rest = text;
    for (size_t room = LINE_WIDTH - LABEL_WIDTH; strlen(rest) > room;) {
        const char *space = text_find_last(rest, ' ', room + 1);
        space = space != NULL ? space : strchr(rest, ' ');
        if (space == NULL) {
            break;
        }
        fprintf(sheet->stream, "%.*s\n%*s", (int)(space - rest), rest, LABEL_WIDTH, "");
        rest = space + 1;
    }
    fprintf(sheet->stream, "%s%s\n", rest, end_of(sheet, style));
}

void sheet_warnings(const Sheet *sheet, const char *label, const Warnings *warnings) {
    for (size_t i = 0; i < warnings->count; i++) {
        sheet_row(sheet, label, STYLE_CAUTION, "%s [%s]", warnings->items[i].message,
                  warning_name(warnings->items[i].code));
    }
}
