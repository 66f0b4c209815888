#include "formats/serial_packets.h"

#include "base/array.h"
#include "base/number.h"
#include "base/text.h"

#include <math.h>

enum {
    FIELD_BYTES = 5,
    PROTOCENTRAL_HEAD_BYTES = 5,
    PROTOCENTRAL_TAIL_BYTES = 2,
    PROTOCENTRAL_LEAST_PAYLOAD = 8,
    DETECTION_BYTES = 16384,
    // A longer run of noise is not counted out in rows, so that it cannot fill the memory.
    MOST_LOST_AT_ONCE = 100000,
};

static const double PROTOCENTRAL_VOLTS = 5.7220459e-7;
// Bytes are lost more often than gained, so even a fifth of a packet stands for a whole one.
static const double LEAST_REMNANT = 0.2;

// The length of the packet that starts here, or 0. Frames may have a line ending, which counts.
static size_t measure(Protocol protocol, const unsigned char *bytes, size_t size) {
    size = size_min(size, PACKETS_MOST_BYTES);
    if (protocol == PROTOCOL_PROTOCENTRAL) {
        if (size < PROTOCENTRAL_HEAD_BYTES || bytes[0] != 0x0A || bytes[1] != 0xFA ||
            bytes[4] != 2) {
            return 0;
        }
        size_t payload = bytes[2] | (size_t)bytes[3] << 8;
        size_t length = PROTOCENTRAL_HEAD_BYTES + payload + PROTOCENTRAL_TAIL_BYTES;
        return payload >= PROTOCENTRAL_LEAST_PAYLOAD && length <= size && bytes[length - 1] == 0x0B
                   ? length
                   : 0;
    }
    const char *text = (const char *)bytes;
    size_t length = size > 0 && text[0] == 'B';
    while (length > 0 && length + FIELD_BYTES <= size && is_digit(text[length]) &&
           is_digit(text[length + 1]) && is_digit(text[length + 2]) && is_digit(text[length + 3]) &&
           text[length + 4] == ';') {
        length += FIELD_BYTES;
    }
    size_t end = length;
    while (end < size && end < length + 2 && (text[end] == '\r' || text[end] == '\n')) {
        end++;
    }
    return length > 1 ? end : 0;
}

// The commonest length of packet, or 0 if such packets are less than `least_share` of the bytes.
static size_t find_length(Protocol protocol, const unsigned char *bytes, size_t size,
                          double least_share) {
    size_t covered[PACKETS_MOST_BYTES + 1] = {0};
    size_t best = 0;
    size = size_min(size, DETECTION_BYTES);
    for (size_t i = 0; i < size; i++) {
        size_t length = measure(protocol, bytes + i, size - i);
        covered[length] += length;
        best = covered[length] > covered[best] ? length : best;
    }
    return (double)covered[best] >= least_share * (double)size ? best : 0;
}

bool packets_detect(const unsigned char *bytes, size_t size, Protocol protocol, Packets *packets,
                    SourceInfo *info) {
    *packets = (Packets){0};
    for (Protocol tried = PROTOCOL_FRAMES;
         tried <= PROTOCOL_PROTOCENTRAL && packets->packet_bytes == 0; tried++) {
        if (protocol == PROTOCOL_AUTO || protocol == tried) {
            packets->protocol = tried;
            packets->packet_bytes = find_length(tried, bytes, size, protocol == tried ? 0 : 0.3);
        }
    }
    if (packets->packet_bytes == 0) {
        return false;
    }
    bool is_frames = packets->protocol == PROTOCOL_FRAMES;
    *info = (SourceInfo){.rate_hz = NAN};
    text_copy(info->format, sizeof info->format,
              is_frames ? "serial stream, frames" : "serial stream, protocentral");
    for (size_t i = 0; i < (is_frames ? packets->packet_bytes / FIELD_BYTES : 2); i++) {
        info_add_channel(info, i == 0 ? "red" : i == 1 ? "ir" : "", "V");
    }
    return true;
}

static float read_volts(Protocol protocol, const unsigned char *packet, size_t channel) {
    uint32_t value = 0;
    for (size_t i = 0; i < 4; i++) {
        value = protocol == PROTOCOL_FRAMES
                    ? 10 * value + packet[1 + FIELD_BYTES * channel + i] - '0'
                    : value | (uint32_t)packet[PROTOCENTRAL_HEAD_BYTES + 4 * channel + i] << 8 * i;
    }
    return (float)((int32_t)value * (protocol == PROTOCOL_FRAMES ? 1e-3 : PROTOCENTRAL_VOLTS));
}

static bool take_packet(Packets *packets, const unsigned char *packet, Rows *rows) {
    double share = (double)packets->skipped / (double)packets->packet_bytes;
    size_t lost =
        packets->has_started ? (size_t)fmin(share + 1 - LEAST_REMNANT, MOST_LOST_AT_ONCE) : 0;
    if (!rows_insert_empty(rows, rows->count, lost + 1, 0)) {
        return false;
    }
    size_t row = rows->count - 1;
    rows->lengths[row] = (uint32_t)packets->packet_bytes;
    for (size_t i = 0; i < rows->width; i++) {
        rows->values[row * rows->width + i] = read_volts(packets->protocol, packet, i);
    }
    packets->skipped = 0;
    packets->has_started = true;
    return true;
}

// Neither protocol has a checksum. A packet that the next one follows at once has lost nothing.
bool packets_feed(Packets *packets, const unsigned char *bytes, size_t size, Rows *rows) {
    memcpy(packets->held + packets->held_count, bytes, size);
    packets->held_count += size;
    size_t length = packets->packet_bytes;
    size_t start = 0;
    while (start + length + (size > 0) <= packets->held_count) {
        const unsigned char *packet = packets->held + start;
        bool is_last = start + length == packets->held_count;
        if (measure(packets->protocol, packet, length) != length ||
            !(is_last || packet[length] == packet[0])) {
            start++;
            packets->skipped++;
        } else if (take_packet(packets, packet, rows)) {
            start += length;
        } else {
            return false;
        }
    }
    packets->held_count -= start;
    memmove(packets->held, packets->held + start, packets->held_count);
    return true;
}
