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

bool encoding_to_utf8(const char *bytes, size_t size, char *text) {
    bool is_wide = size >= 2 && (!memcmp(bytes, "\xFF\xFE", 2) || !memcmp(bytes, "\xFE\xFF", 2));
    return is_wide ? recode("UTF-16", bytes, size, text)
                   : recode("UTF-8", bytes, size, text) || recode("CP1252", bytes, size, text);
}
