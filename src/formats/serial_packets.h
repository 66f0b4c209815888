// Decodes the two serial protocols whose frames all have one length.
//
// frames:       'B', then for each channel four digits of millivolts and ';'. Red, then IR.
// protocentral: 0A FA, the payload's length in 16 bits, 02, the payload, a pad byte, 0B. The
//               payload starts with red and IR as 32-bit integers. Low bytes come first.
#pragma once

#include "formats/file.h"
#include "formats/table/rows.h"
#include "formats/table/text/lines.h"

enum { PACKETS_MOST_BYTES = 128 };

typedef struct {
    Protocol protocol;
    size_t packet_bytes;
    unsigned char held[PACKETS_MOST_BYTES + LINES_MOST_ADDED];
    size_t held_count;
    size_t skipped; // bytes since the last good packet
    bool has_started;
} Packets;

// Whether the bytes are mostly packets of the protocol, or of either one for PROTOCOL_AUTO. If so,
// readies `packets` for the stream from its first byte, and describes its channels.
bool packets_detect(const unsigned char *bytes, size_t size, Protocol protocol, Packets *packets,
                    SourceInfo *info);

// Appends a row for each good packet, and lost rows for as many as the bytes between them stand
// for. Takes up to LINES_MOST_ADDED bytes; none means the end. False when memory runs out.
bool packets_feed(Packets *packets, const unsigned char *bytes, size_t size, Rows *rows);
