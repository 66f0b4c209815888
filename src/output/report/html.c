#include "output/report/html.h"

#include "base/text.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static const char BASE64[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

static void write_character(FILE *stream, char character) {
    const char *entity = character == '&'   ? "&amp;"
                         : character == '<' ? "&lt;"
                         : character == '>' ? "&gt;"
                         : character == '"' ? "&quot;"
                                            : NULL;
    if (entity != NULL) {
        fputs(entity, stream);
    } else {
        fputc(character, stream);
    }
}

__attribute__((format(printf, 2, 0))) static void write_formatted(FILE *stream, const char *format,
                                                                  va_list arguments) {
    char text[4096];
    vsnprintf(text, sizeof text, format, arguments);
    text_copy_printable(text, sizeof text, text);
    for (const char *next = text; *next != '\0'; next++) {
        write_character(stream, *next);
    }
}

void html_text(FILE *stream, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    write_formatted(stream, format, arguments);
    va_end(arguments);
}

void html_element(FILE *stream, const char *tag, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fprintf(stream, "<%s>", tag);
    write_formatted(stream, format, arguments);
    fprintf(stream, "</%s>\n", tag);
    va_end(arguments);
}

static bool is_printable(const char *word) {
    size_t size = strlen(word) + 1;
    char *copy = malloc(size);
    if (copy != NULL) {
        text_copy_printable(copy, size, word);
    }
    bool is_same = copy != NULL && strcmp(copy, word) == 0;
    free(copy);
    return is_same;
}

void html_shell_word(FILE *stream, const char *word) {
    size_t plain = 0;
    while (word[plain] != '\0' && (strchr(BASE64, word[plain]) || strchr("-_.,:=", word[plain]))) {
        plain++;
    }
    if (plain > 0 && word[plain] == '\0') {
        fputs(word, stream);
        return;
    }
    // A page cannot hold control characters or stray bytes, so such a word goes as $'...' codes.
    bool is_coded = !is_printable(word);
    fputs(is_coded ? "$'" : "'", stream);
    for (; *word != '\0'; word++) {
        unsigned char byte = (unsigned char)*word;
        if (is_coded && (byte < ' ' || byte > '~' || byte == '\\' || byte == '\'')) {
            fprintf(stream, "\\%03o", byte);
        } else if (byte == '\'') {
            fputs("'\\''", stream);
        } else {
            write_character(stream, *word);
        }
    }
    fputc('\'', stream);
}

void html_base64(FILE *stream, const void *bytes, size_t size) {
    const unsigned char *next = bytes;
    for (size_t done = 0; done < size; done += 3) {
        uint32_t group = 0;
        char digits[4];
        for (size_t i = 0; i < 3; i++) {
            group = group << 8 | (done + i < size ? next[done + i] : 0);
        }
        for (size_t i = 0; i < 4; i++) {
            digits[i] = (char)(done + i <= size ? BASE64[group >> (18 - 6 * i) & 63] : '=');
        }
        fwrite(digits, 1, sizeof digits, stream);
    }
}
