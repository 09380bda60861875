/* A preloaded stand-in for /dev/spidevN.0 and /dev/gpiochipN, light enough to time against.
 * Chain N is behind both, and lives in the file $BOARD_FOLDER/N. */
#define _GNU_SOURCE
#undef _FORTIFY_SOURCE
#include <errno.h>
#include <stdint.h>
#include <string.h>

enum { MOST_CHANNELS = 128 * 16, MOST_BITS = 1 << 14, MOST_RECORDS = 1 << 18 };
enum pin { SIN = 4, SCLK = 5, BLANK = 6, SOUT = 22, MODE = 23, XERR = 24, LATCH = 25, LINES = 54 };

/* board.py mirrors this as far as `pin`. Times are monotonic nanoseconds, and each bit takes a byte. */
struct chain {
    int64_t model, count, word_bits, latch_on_cs;
    int64_t wire_time;                     /* spent inside SPI calls */
    int64_t frames, current_frames;        /* latched: of any kind, and with currents */
    int64_t stretches, edges, pwm_messages;
    int64_t stretch[MOST_RECORDS];         /* for how long BLANK was high */
    int64_t edge_at[MOST_RECORDS];         /* when channel 0 changed, */
    uint8_t edge_level[MOST_RECORDS];      /* and to which level, of 127 */
    float duty[MOST_CHANNELS];             /* each channel's share of the last PWM message */
    uint8_t outputs[MOST_BITS], currents[MOST_BITS]; /* as latched, with the first bit sent first */
    uint8_t pin[LINES];
    uint8_t ring[MOST_BITS];               /* the shift register is the bits just before `head` */
    uint32_t head, special, blank_history;
    int64_t blanked_at, busy_until;
};

#pragma GCC visibility push(hidden)
int chain_sout(const struct chain *chain);
void chain_shift(struct chain *chain, int bit);
void chain_latch(struct chain *chain, int64_t now);
void chain_drive(struct chain *chain, enum pin pin, int level, int64_t now);

int device_open(const char *path);
int device_owns(int fd);
int device_ioctl(int fd, unsigned request, void *arg);
void device_close(int fd);
#pragma GCC visibility pop
