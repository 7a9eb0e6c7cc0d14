// What both stand-in radios hear, and how scripts/radio-test steers them: by files in the folder that $AIR names.
//
//   transmitting   while it exists, a BPSK transmitter is on at the frequency in Hz that it holds
//   unplugged      while it exists, the radio is gone
//   calls          each setting that the radio is given is added to it, as a line
#pragma once

#include <chrono>
#include <complex>
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <string>
#include <unistd.h>

namespace air
{
inline std::string path(const std::string &name) { return std::string(std::getenv("AIR")) + "/" + name; }

inline bool is(const std::string &name) { return access(path(name).c_str(), F_OK) == 0; }

// For what happens once.
inline bool take(const std::string &name) { return unlink(path(name).c_str()) == 0; }

inline void note(const std::string &call, double value = 0)
{
    std::ofstream(path("calls"), std::ios::app) << call << ' ' << static_cast<long long>(value) << '\n';
}

inline double now() { return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count(); }

// Noise and the transmitter at baseband. Full scale is 1.
class Band
{
public:
    static constexpr float noiseRms = 0.04f;

    void listen(double centerHz, double rateHz)
    {
        double frequencyHz = 0;
        std::ifstream(path("transmitting")) >> frequencyHz;
        isOn = std::abs(frequencyHz - centerHz) < rateHz / 2;
        turn = std::polar(1.0, 2 * M_PI * (frequencyHz - centerHz) / rateHz);
        framesPerSymbol = static_cast<long>(rateHz / symbolHz);
    }

    // Each change of sign takes a whole symbol, as half a cosine, so the signal stays within a 12.5 kHz channel.
    std::complex<float> signal()
    {
        if (!isOn) return 0;
        if (++frame >= framesPerSymbol) frame = 0, last = next, next = random() & 1 ? 1 : -1;
        carrier *= turn;
        double symbol = last == next ? last : last * std::cos(M_PI * frame / framesPerSymbol);
        return std::complex<float>(carrier * symbol) * noiseRms;
    }

    std::complex<float> noise() { return {gaussian(), gaussian()}; }

private:
    static constexpr double symbolHz = 2400;

    // SplitMix64.
    uint64_t random()
    {
        uint64_t z = state += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    // The sum of eight uniform bytes, whose standard deviation is 209.
    float gaussian()
    {
        uint64_t bytes = random();
        uint64_t pairs = (bytes & 0x00FF00FF00FF00FF) + ((bytes >> 8) & 0x00FF00FF00FF00FF);
        return (static_cast<float>((pairs * 0x0001000100010001) >> 48) - 1020) * (noiseRms / 209);
    }

    uint64_t state = static_cast<uint64_t>(now() * 1e6);
    bool isOn = false;
    long frame = 0, framesPerSymbol = 1;
    double last = 1, next = 1;
    std::complex<double> carrier = 1, turn = 1;
};
}
