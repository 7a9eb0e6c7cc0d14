// SPDX-License-Identifier: MIT
/* What the converters see: noise and an offset of each channel's own, a BPSK transmitter, and a carrier. */
#include <linux/module.h>
/* This one needs what the first brings in. */
#include <linux/fixp-arith.h>

#include "board.h"

#define NOISE_RMS (FULL_SCALE / 100)
#define SYMBOL_NS 1700000

static bool transmitting;
module_param(transmitting, bool, 0644);

/* An unmodulated carrier this far from the centre, which fits in one named channel. 0 is off. */
static int carrier_hz;
module_param(carrier_hz, int, 0644);

/* The transmitter's strength in each antenna's I and Q, in quarters of the noise. */
static const s8 steering[MOST_CHIPS * CHIP_CHANNELS] = { 14, 0, 7, 12, -9, 11, -13, -5, 3, -14, 12, -7, -4, 13, 10, 10 };

/* SplitMix64's finaliser. */
static u64 scramble(u64 value)
{
	value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9;
	value = (value ^ value >> 27) * 0x94D049BB133111EB;
	return value ^ value >> 31;
}

/* The sum of eight random bytes is nearly Gaussian, with a mean of 1020 and a deviation of 209. */
s32 noise_sample(s32 rms)
{
	static u64 state;
	u64 bytes = scramble(state += 0x9E3779B97F4A7C15);
	s32 sum = -1020;

	for (; bytes; bytes >>= 8)
		sum += bytes & 0xFF;
	return sum * rms / 209;
}

/* It is twice the noise's RMS, and reaches each antenna 50 degrees after the last. I is the cosine, and Q the sine. */
static s32 carrier_sample(int input, u64 time_ns)
{
	int hz = READ_ONCE(carrier_hz);
	int degrees = (s64)(time_ns % NSEC_PER_SEC) * hz * 360 / NSEC_PER_SEC + input / 2 * 50 + (input % 2 ? 0 : 90);

	return hz ? (s64)fixp_sin32(degrees) * 2 * NOISE_RMS >> 31 : 0;
}

s32 antenna_sample(int chip, int channel, u64 time_ns)
{
	int input = chip * CHIP_CHANNELS + channel;
	int symbol = scramble(time_ns / SYMBOL_NS) & 1 ? 1 : -1;
	s32 offset = (input - 3) * NOISE_RMS / 2;

	frames += input == 0;
	return offset + noise_sample(NOISE_RMS) + carrier_sample(input, time_ns) +
	       (transmitting ? symbol * steering[input] * NOISE_RMS / 4 : 0);
}
