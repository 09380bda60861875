/* The ioctls of spidev and of the GPIO character device. */
#include "kernel.h"
#include <fcntl.h>
#include <limits.h>
#include <linux/gpio.h>
#include <linux/spi/spidev.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <time.h>
#include <unistd.h>

enum { MOST_FILES = 256, MOST_CHAINS = 10, SECOND = 1000000000 };
enum { CS_GAP = 10000, LONGEST_SPIN = 30000 }; /* as in a Pi's driver, which polls only for short transfers */

static struct file {
    struct chain *chain;
    int number;
    uint32_t speed_hz, mode;
    uint8_t lines[GPIO_V2_LINES_MAX];
} files[MOST_FILES];
static struct chain *chains[MOST_CHAINS];
static pthread_mutex_t spi_lock = PTHREAD_MUTEX_INITIALIZER;

static int fail(int code) { errno = code; return -1; }

static int64_t now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (int64_t)time.tv_sec * SECOND + time.tv_nsec;
}

static int open_chain(int number) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%d", getenv("BOARD_FOLDER"), number);
    int fd = open(path, O_RDWR | O_CLOEXEC);
    if (fd < 0) return -1;
    if (fd >= MOST_FILES) return close(fd), fail(EMFILE);
    if (!chains[number]) chains[number] = mmap(NULL, sizeof(struct chain), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    files[fd] = (struct file){chains[number], number, .speed_hz = 125000000};
    return fd;
}

int device_open(const char *path) {
    const char *digit = strpbrk(path, "0123456789");
    return digit ? open_chain(*digit - '0') : fail(ENOENT);
}

int device_owns(int fd) { return fd >= 0 && fd < MOST_FILES && files[fd].chain; }

void device_close(int fd) { files[fd].chain = NULL; }

static void shift_bytes(struct chain *c, const struct spi_ioc_transfer *t) {
    const uint8_t *tx = (void *)(uintptr_t)t->tx_buf;
    uint8_t *rx = (void *)(uintptr_t)t->rx_buf;
    for (unsigned i = 0; i < t->len; i++) {
        int sent = tx ? tx[i] : 0, received = 0;
        for (int bit = 7; bit >= 0; bit--) {
            if (rx) received = received << 1 | chain_sout(c);
            chain_shift(c, sent >> bit & 1);
        }
        if (rx) rx[i] = received;
    }
}

/* A PWM message shows each frame from its latch until the next. */
static void meter_duty(struct chain *c, float *on_time, int64_t shown) {
    const uint8_t *last = c->outputs + c->count * c->word_bits - 1;
    for (int chip = 0; chip < c->count; chip++, last -= c->word_bits)
        for (int out = 0; out < 16; out++) on_time[chip * 16 + out] += last[-out] * shown;
}

/* The message is worked out at once, on the wire's own clock, and so within the time that it takes. */
static int play(struct file *file, const struct spi_ioc_transfer *transfers, unsigned count, int64_t *clock) {
    struct chain *c = file->chain;
    float on_time[MOST_CHANNELS], total = 0;
    int bytes = 0, channels = count > 1 ? c->count * 16 : 0;
    memset(on_time, 0, channels * sizeof *on_time);
    for (unsigned i = 0; i < count; i++) {
        const struct spi_ioc_transfer *t = transfers + i;
        int64_t time = (i ? CS_GAP : 0) + t->len * 8LL * SECOND / (t->speed_hz ? t->speed_hz : file->speed_hz);
        if (i) meter_duty(c, on_time, time), total += time;
        shift_bytes(c, t);
        *clock += time;
        bytes += t->len;
        if (c->latch_on_cs) chain_latch(c, *clock);
    }
    for (int channel = 0; channel < channels; channel++) c->duty[channel] = on_time[channel] / total;
    c->pwm_messages += count > 1;
    return bytes;
}

static int spi_message(struct file *file, const struct spi_ioc_transfer *transfers, unsigned count) {
    struct chain *c = file->chain;
    int64_t began = now();
    pthread_mutex_lock(&spi_lock);
    if (c->busy_until < began) c->busy_until = began; /* Otherwise it queues behind another thread's message. */
    int bytes = play(file, transfers, count, &c->busy_until);
    int64_t done = c->busy_until;
    pthread_mutex_unlock(&spi_lock);
    if (done - began > LONGEST_SPIN) {
        struct timespec until = {done / SECOND, done % SECOND};
        int slack = prctl(PR_GET_TIMERSLACK);
        prctl(PR_SET_TIMERSLACK, 1); /* An interrupt would not be put off as a timer is. */
        while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL) == EINTR) {}
        prctl(PR_SET_TIMERSLACK, slack);
    }
    while (now() < done) {}
    __atomic_fetch_add(&c->wire_time, now() - began, __ATOMIC_RELAXED);
    return bytes;
}

static int set_lines(struct file *file, uint64_t mask, uint64_t bits) {
    for (; mask; mask &= mask - 1) {
        int i = __builtin_ctzll(mask);
        chain_drive(file->chain, file->lines[i], bits >> i & 1, now());
    }
    return 0;
}

static int get_lines(struct file *file, struct gpio_v2_line_values *values) {
    values->bits = 0;
    for (uint64_t mask = values->mask; mask; mask &= mask - 1) {
        int i = __builtin_ctzll(mask);
        values->bits |= (uint64_t)(file->lines[i] != SOUT || chain_sout(file->chain)) << i; /* XERR is pulled up. */
    }
    return 0;
}

/* A lock on the chain's file keeps its pins to one process, for as long as that lives. */
static int request_lines(struct file *chip, struct gpio_v2_line_request *request) {
    int fd = request->fd = open_chain(chip->number);
    if (fd < 0) return -1;
    if (flock(fd, LOCK_EX | LOCK_NB) < 0) return close(fd), fail(EBUSY);
    for (unsigned i = 0; i < request->num_lines; i++) files[fd].lines[i] = request->offsets[i] % LINES;
    for (unsigned i = 0; i < request->config.num_attrs; i++) {
        const struct gpio_v2_line_config_attribute *a = request->config.attrs + i;
        if (a->attr.id == GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES) set_lines(files + fd, a->mask, a->attr.values);
    }
    return 0;
}

int device_ioctl(int fd, unsigned request, void *arg) {
    struct file *file = files + fd;
    struct gpio_v2_line_values *values = arg;
    switch (request) {
    case GPIO_V2_LINE_SET_VALUES_IOCTL: return set_lines(file, values->mask, values->bits);
    case GPIO_V2_LINE_GET_VALUES_IOCTL: return get_lines(file, values);
    case GPIO_V2_GET_LINE_IOCTL: return request_lines(file, arg);
    case GPIO_V2_GET_LINEINFO_IOCTL: return 0;
    case GPIO_GET_CHIPINFO_IOCTL: *(struct gpiochip_info *)arg = (struct gpiochip_info){"gpiochip", "", LINES}; return 0;
    case SPI_IOC_RD_MODE: *(uint8_t *)arg = file->mode; return 0;
    case SPI_IOC_WR_MODE: file->mode = *(uint8_t *)arg; return 0;
    case SPI_IOC_RD_MODE32: *(uint32_t *)arg = file->mode; return 0;
    case SPI_IOC_WR_MODE32: file->mode = *(uint32_t *)arg; return 0;
    case SPI_IOC_RD_BITS_PER_WORD: *(uint8_t *)arg = 8; return 0;
    case SPI_IOC_RD_MAX_SPEED_HZ: *(uint32_t *)arg = file->speed_hz; return 0;
    case SPI_IOC_WR_MAX_SPEED_HZ: file->speed_hz = *(uint32_t *)arg; return 0;
    }
    if (_IOC_TYPE(request) != SPI_IOC_MAGIC || _IOC_NR(request)) return fail(ENOTTY);
    return spi_message(file, arg, _IOC_SIZE(request) / sizeof(struct spi_ioc_transfer));
}
