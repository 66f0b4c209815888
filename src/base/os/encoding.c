#include "base/os/encoding.h"

#include <iconv.h>
#include <stdint.h>
#include <string.h>

static bool recode(const char *encoding, const char *bytes, size_t size, char *text) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        return false;
    }
    char *from = (char *)bytes;
    char *to = text;
    size_t room = 3 * size;
    bool is_whole = iconv(converter, &from, &size, &to, &room) != (size_t)-1;
    iconv_close(converter);
    *to = '\0';
    return is_whole && strlen(text) == (size_t)(to - text);
}

// Without a mark, the zero beside a first character of ASCII shows UTF-16.
bool encoding_to_utf8(const char *bytes, size_t size, char *text, bool *is_guessed) {
    const char *wide = size < 2                                         ? NULL
                       : bytes[1] == 0 || !memcmp(bytes, "\xFF\xFE", 2) ? "UTF-16LE"
                       : bytes[0] == 0 || !memcmp(bytes, "\xFE\xFF", 2) ? "UTF-16BE"
                                                                        : NULL;
    bool is_known = recode(wide != NULL ? wide : "UTF-8", bytes, size, text);
    *is_guessed = !is_known && wide == NULL && recode("CP1252", bytes, size, text);
    if (strncmp(text, "\xEF\xBB\xBF", 3) == 0) {
        memmove(text, text + 3, strlen(text + 3) + 1);
    }
    return is_known || *is_guessed;
}
