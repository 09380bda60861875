/* Preloaded, this stands in for /dev/spidev* and /dev/gpiochip*. Each open device is a socket to kernel.py,
 * which gets the ioctls as they are. No call reaches a real device of those names. */
#define _GNU_SOURCE
#undef _FORTIFY_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <linux/spi/spidev.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

enum { MAX_FD = 4096, MAX_DATA = 32768, OPEN = 0 };

struct packet {
    int64_t code;    /* out: the ioctl, or OPEN; back: the result, or minus the errno */
    int64_t done_at; /* back: when the wire would have finished, in monotonic nanoseconds */
    char data[MAX_DATA];
};
#define HEADER (sizeof(struct packet) - MAX_DATA)

static char ours[MAX_FD];

static int fail(int code) { errno = code; return -1; }
static int is_ours(int fd) { return fd >= 0 && fd < MAX_FD && ours[fd]; }
static int is_device(const char *path) { return !strncmp(path, "/dev/spidev", 11) || !strncmp(path, "/dev/gpiochip", 13); }

static int call(int fd, struct packet *packet, size_t size) {
    ssize_t got;
    if (send(fd, packet, HEADER + size, MSG_NOSIGNAL) < 0) return fail(ENODEV);
    while ((got = recv(fd, packet, sizeof *packet, 0)) < 0 && errno == EINTR) {}
    if (got <= 0) return fail(ENODEV);
    struct timespec done = {packet->done_at / 1000000000, packet->done_at % 1000000000};
    while (packet->done_at && clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &done, NULL) == EINTR) {}
    return packet->code < 0 ? fail(-packet->code) : packet->code;
}

/* Make a new file, whose first call is this one. */
static int call_on_new_file(struct packet *packet, size_t size) {
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    strncpy(address.sun_path, getenv("KERNEL_SOCKET"), sizeof address.sun_path - 1);
    int fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
    if (connect(fd, (struct sockaddr *)&address, sizeof address) < 0 || call(fd, packet, size) < 0) {
        int error = errno;
        close(fd);
        return fail(error);
    }
    ours[fd] = 1;
    return fd;
}

static int open_device(const char *path) {
    struct packet packet = {.code = OPEN};
    strcpy(packet.data, path);
    return call_on_new_file(&packet, strlen(path));
}

/* The transfers' bytes follow their descriptions, in both directions. */
static int spi_message(int fd, unsigned request, const struct spi_ioc_transfer *transfers) {
    struct packet packet = {.code = request};
    const struct spi_ioc_transfer *t, *end = transfers + _IOC_SIZE(request) / sizeof *transfers;
    size_t size = _IOC_SIZE(request);
    memcpy(packet.data, transfers, size);
    for (t = transfers; t < end; size += t++->len) {
        if (size + t->len > MAX_DATA) return fail(EMSGSIZE);
        if (t->tx_buf) memcpy(packet.data + size, (void *)(uintptr_t)t->tx_buf, t->len);
    }
    int result = call(fd, &packet, size);
    for (t = transfers, size = 0; result >= 0 && t < end; size += t++->len)
        if (t->rx_buf) memcpy((void *)(uintptr_t)t->rx_buf, packet.data + size, t->len);
    return result;
}

int ioctl(int fd, unsigned long wide_request, ...) {
    va_list args;
    va_start(args, wide_request);
    void *arg = va_arg(args, void *);
    va_end(args);
    unsigned request = wide_request, size = _IOC_SIZE(request);
    if (!is_ours(fd)) return syscall(SYS_ioctl, fd, wide_request, arg);
    if (_IOC_TYPE(request) == SPI_IOC_MAGIC && !_IOC_NR(request)) return spi_message(fd, request, arg);

    struct packet packet = {.code = request};
    memcpy(packet.data, arg, size);
    if (request == GPIO_V2_GET_LINE_IOCTL)
        return (((struct gpio_v2_line_request *)arg)->fd = call_on_new_file(&packet, size)) < 0 ? -1 : 0;
    int result = call(fd, &packet, size);
    if (result >= 0 && _IOC_DIR(request) & _IOC_READ) memcpy(arg, packet.data, size);
    return result;
}

int open(const char *path, int flags, ...) {
    va_list args;
    va_start(args, flags);
    int mode = va_arg(args, int);
    va_end(args);
    return is_device(path) ? open_device(path) : openat64(AT_FDCWD, path, flags, mode);
}
int open64(const char *path, int flags, ...) __attribute__((alias("open")));

int close(int fd) {
    if (is_ours(fd)) ours[fd] = 0;
    return syscall(SYS_close, fd);
}

ssize_t write(int fd, const void *data, size_t size) {
    if (!is_ours(fd)) return syscall(SYS_write, fd, data, size);
    return spi_message(fd, SPI_IOC_MESSAGE(1), &(struct spi_ioc_transfer){.tx_buf = (uintptr_t)data, .len = size});
}

/* libgpiod wants a character device whose sysfs subsystem is gpio. /dev/null (1:3) plays that part. */
static const char *stand_in(const char *path) {
    if (!is_device(path)) return path;
    int fd = open_device(path);
    if (fd < 0 && errno == ENOENT) return "";
    close(fd);
    return "/dev/null";
}

int stat(const char *p, struct stat *r) { return fstatat(AT_FDCWD, stand_in(p), r, 0); }
int lstat(const char *p, struct stat *r) { return fstatat(AT_FDCWD, stand_in(p), r, AT_SYMLINK_NOFOLLOW); }
int stat64(const char *p, struct stat64 *r) { return fstatat64(AT_FDCWD, stand_in(p), r, 0); }
int lstat64(const char *p, struct stat64 *r) { return fstatat64(AT_FDCWD, stand_in(p), r, AT_SYMLINK_NOFOLLOW); }
int access(const char *path, int mode) { return faccessat(AT_FDCWD, stand_in(path), mode, 0); }

/* Wheels built against glibc before 2.33 call these. */
int __xstat(int version, const char *p, struct stat *r) { return (void)version, stat(p, r); }
int __lxstat(int version, const char *p, struct stat *r) { return (void)version, lstat(p, r); }
int __xstat64(int version, const char *p, struct stat64 *r) { return (void)version, stat64(p, r); }
int __lxstat64(int version, const char *p, struct stat64 *r) { return (void)version, lstat64(p, r); }

char *realpath(const char *path, char *resolved) {
    const char *known = is_device(path) ? path : !strcmp(path, "/sys/dev/char/1:3/subsystem") ? "/sys/bus/gpio" : NULL;
    if (known) return resolved ? strcpy(resolved, known) : strdup(known);
    return ((char *(*)(const char *, char *))dlsym(RTLD_NEXT, "realpath"))(path, resolved);
}
