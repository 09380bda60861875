/* The calls by which spidev and libgpiod reach a device. None reaches a real one of those names. */
#include "kernel.h"
#include <dlfcn.h>
#include <fcntl.h>
#include <linux/spi/spidev.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

static int is_device(const char *path) { return !strncmp(path, "/dev/spidev", 11) || !strncmp(path, "/dev/gpiochip", 13); }

int ioctl(int fd, unsigned long request, ...) {
    va_list args;
    va_start(args, request);
    void *arg = va_arg(args, void *);
    va_end(args);
    return device_owns(fd) ? device_ioctl(fd, request, arg) : syscall(SYS_ioctl, fd, request, arg);
}

int open(const char *path, int flags, ...) {
    va_list args;
    va_start(args, flags);
    int mode = va_arg(args, int);
    va_end(args);
    return is_device(path) ? device_open(path) : openat64(AT_FDCWD, path, flags, mode);
}
int open64(const char *path, int flags, ...) __attribute__((alias("open")));

int close(int fd) {
    if (device_owns(fd)) device_close(fd);
    return syscall(SYS_close, fd);
}

ssize_t write(int fd, const void *data, size_t size) {
    if (!device_owns(fd)) return syscall(SYS_write, fd, data, size);
    return device_ioctl(fd, SPI_IOC_MESSAGE(1), &(struct spi_ioc_transfer){.tx_buf = (uintptr_t)data, .len = size});
}

/* libgpiod wants a character device whose sysfs subsystem is gpio. /dev/null (1:3) plays that part. */
static const char *stand_in(const char *path) { return is_device(path) ? "/dev/null" : path; }

int stat(const char *p, struct stat *r) { return fstatat(AT_FDCWD, stand_in(p), r, 0); }
int lstat(const char *p, struct stat *r) { return fstatat(AT_FDCWD, stand_in(p), r, AT_SYMLINK_NOFOLLOW); }
int stat64(const char *p, struct stat64 *r) { return fstatat64(AT_FDCWD, stand_in(p), r, 0); }
int lstat64(const char *p, struct stat64 *r) { return fstatat64(AT_FDCWD, stand_in(p), r, AT_SYMLINK_NOFOLLOW); }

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
