#include "output/live/listener.h"

#include "base/array.h"
#include "base/text.h"

#include <arpa/inet.h>
#include <errno.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum {
    HIGHEST_PORT = 65535,
    LOOPBACK_NETWORK = 127,
    // Left alone, the kernel would queue many minutes of samples for a stalled client.
    SEND_BUFFER_SIZE = 32768,
};

typedef union {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
} Address;

static bool is_port(const char *text) {
    size_t digits = strspn(text, "0123456789");
    return digits > 0 && text[digits] == '\0' && strtoul(text, NULL, 10) <= HIGHEST_PORT;
}

static bool resolve(const char *address, Listener *listener, struct addrinfo **found,
                    Error *error) {
    const char *colon = strrchr(address, ':');
    const char *port = colon != NULL ? colon + 1 : address;
    int length = colon != NULL ? (int)(colon - address) : 0;
    int bracket = length > 2 && address[0] == '[' && address[length - 1] == ']';
    if (!is_port(port) || length >= (int)sizeof listener->host ||
        (!bracket && memchr(address, ':', (size_t)length) != NULL)) {
        return fail_usage(error, "--serve cannot be '%s': give a port, as in 8080, or HOST:PORT",
                          address);
    }
    char name[sizeof listener->host] = "127.0.0.1";
    text_copy(listener->host, sizeof listener->host, name);
    if (length > 0) {
        snprintf(listener->host, sizeof listener->host, "%.*s", length, address);
        snprintf(name, sizeof name, "%.*s", length - 2 * bracket, address + bracket);
    }
    struct addrinfo hints = {.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
    int fault = getaddrinfo(name, port, &hints, found);
    return fault == 0 || fail(error, "cannot serve on %s (%s): give an address of this machine",
                              listener->host, gai_strerror(fault));
}

static int listen_on(const struct addrinfo *place) {
    int descriptor = socket(place->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (descriptor < 0) {
        return -1;
    }
    setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
    setsockopt(descriptor, SOL_SOCKET, SO_SNDBUF, &(int){SEND_BUFFER_SIZE}, sizeof(int));
    if (bind(descriptor, place->ai_addr, place->ai_addrlen) == 0 &&
        listen(descriptor, SOMAXCONN) == 0) {
        return descriptor;
    }
    int cause = errno;
    close(descriptor);
    errno = cause;
    return -1;
}

static bool is_loopback(const Address *address) {
    const struct in6_addr *v6 = &address->v6.sin6_addr;
    if (address->any.sa_family != AF_INET6) {
        return ntohl(address->v4.sin_addr.s_addr) >> 24 == LOOPBACK_NETWORK;
    }
    return IN6_IS_ADDR_LOOPBACK(v6) ||
           (IN6_IS_ADDR_V4MAPPED(v6) && v6->s6_addr[12] == LOOPBACK_NETWORK);
}

// A phone cannot open 0.0.0.0, and seldom knows this machine by its name.
static void name_this_machine(Listener *listener) {
    struct ifaddrs *all = NULL;
    gethostname(listener->host, sizeof listener->host - 1);
    if (getifaddrs(&all) != 0) {
        return;
    }
    for (const struct ifaddrs *one = all; one != NULL; one = one->ifa_next) {
        Address address = {0};
        if (one->ifa_addr == NULL || one->ifa_addr->sa_family != AF_INET ||
            (one->ifa_flags & IFF_RUNNING) == 0) {
            continue;
        }
        memcpy(&address.v4, one->ifa_addr, sizeof address.v4);
        if (!is_loopback(&address)) {
            inet_ntop(AF_INET, &address.v4.sin_addr, listener->host, sizeof listener->host);
            break;
        }
    }
    freeifaddrs(all);
}

static void describe(Listener *listener) {
    Address bound = {0};
    getsockname(listener->socket, &bound.any, &(socklen_t){sizeof bound});
    bool is_v6 = bound.any.sa_family == AF_INET6;
    listener->is_public = !is_loopback(&bound);
    bool is_everywhere = is_v6 ? IN6_IS_ADDR_UNSPECIFIED(&bound.v6.sin6_addr)
                               : bound.v4.sin_addr.s_addr == htonl(INADDR_ANY);
    if (is_everywhere) {
        name_this_machine(listener);
    }
    snprintf(listener->url, sizeof listener->url, "http://%s:%u/", listener->host,
             (unsigned)ntohs(is_v6 ? bound.v6.sin6_port : bound.v4.sin_port));
}

bool listener_open(const char *address, Listener *listener, Error *error) {
    *listener = (Listener){.socket = -1};
    struct addrinfo *found = NULL;
    if (!resolve(address, listener, &found, error)) {
        return false;
    }
    int cause = EADDRNOTAVAIL;
    for (const struct addrinfo *place = found;
         place != NULL && listener->socket < 0 && cause != EADDRINUSE; place = place->ai_next) {
        listener->socket = listen_on(place);
        cause = errno;
    }
    freeaddrinfo(found);
    if (listener->socket < 0) {
        return fail(error, "cannot serve on %s (%s): %s", address, strerror(cause),
                    cause == EADDRINUSE ? "choose another port"
                    : cause == EACCES   ? "choose a port above 1023"
                                        : "give an address of this machine");
    }
    describe(listener);
    return true;
}

bool listener_answers_to(const Listener *listener, const char *host_header) {
    // Only a script leaves the header out; a browser never does.
    if (listener->is_public || host_header == NULL) {
        return true;
    }
    const char *names[] = {listener->host, "localhost", "127.0.0.1", "[::1]"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        size_t length = strlen(names[i]);
        if (strncasecmp(host_header, names[i], length) == 0 &&
            (host_header[length] == '\0' ||
             (host_header[length] == ':' && is_port(host_header + length + 1)))) {
            return true;
        }
    }
    return false;
}
