// Sends an AD8232's ECG, an MPU6050's motion and an SFM3300's flow of air to cprscope, 250 times a second.
// Any of the sensors may be left out.
// For an Arduino Uno or Nano. The wiring and the frame are in docs/developers/boards.md.
//
// This sketch compiles, but is untried on hardware.
// NEVER connect a person to a board that is powered from the mains, even by way of a charging laptop.

#include <Wire.h>

const bool HAS_AD8232 = true;  // set to false if there is none; the other two are found by themselves

const uint8_t ECG_PIN = A0, LEAD_OFF_PLUS_PIN = 10, LEAD_OFF_MINUS_PIN = 11;
const uint32_t PERIOD_US = 4000;
const uint8_t LEAD_OFF = 1, HAS_ECG = 2, HAS_MOTION = 4, HAS_FLOW = 8;

const uint8_t MPU = 0x68;
const uint8_t MPU_CONFIG = 0x1A, MPU_GYRO_CONFIG = 0x1B, MPU_ACCEL_CONFIG = 0x1C, MPU_DATA = 0x3B, MPU_POWER = 0x6B;

const uint8_t SFM = 0x40;
const uint16_t SFM_START = 0x1000;
const uint8_t SFM_MOST_MISSES = 5;  // it may have no new reading yet; after so many, it is taken to be gone

struct __attribute__((packed)) Frame {
  uint8_t sync[2];
  uint8_t flags;
  uint16_t counter;
  uint32_t time_us;
  uint16_t ecg;
  int16_t motion[6];
  uint16_t flow;  // sent only with HAS_FLOW
};
static_assert(sizeof(Frame) == 25, "the frame's size is part of the protocol");

uint16_t counter = 0;
uint32_t due_us = 0;
bool mpu_awake = false;
uint8_t sfm_misses = SFM_MOST_MISSES;
uint16_t last_flow = 0;

// CRC-16/CCITT-FALSE
uint16_t checksum(const uint8_t *bytes, uint8_t count) {
  uint16_t crc = 0xFFFF;
  while (count--) {
    crc ^= (uint16_t)*bytes++ << 8;
    for (uint8_t bit = 0; bit < 8; bit++) crc = crc & 0x8000 ? (crc << 1) ^ 0x1021 : crc << 1;
  }
  return crc;
}

bool setRegister(uint8_t address, uint8_t value) {
  Wire.beginTransmission(MPU);
  Wire.write(address);
  Wire.write(value);
  return Wire.endTransmission() == 0;
}

bool wakeMpu() {
  return setRegister(MPU_POWER, 0x01)             // awake, on the gyro's clock
         && setRegister(MPU_CONFIG, 0x02)         // 94 Hz low-pass
         && setRegister(MPU_GYRO_CONFIG, 0x08)    // 500 degrees a second
         && setRegister(MPU_ACCEL_CONFIG, 0x08);  // 4 g
}

bool readMotion(Frame &frame) {
  Wire.beginTransmission(MPU);
  Wire.write(MPU_DATA);
  if (Wire.endTransmission(false) != 0 || Wire.requestFrom(MPU, (uint8_t)14) != 14) return false;
  for (uint8_t word = 0; word < 7; word++) {
    uint16_t high = Wire.read();
    int16_t value = (high << 8) | Wire.read();
    if (word != 3) frame.motion[word - (word > 3)] = value;  // the fourth is the temperature
  }
  return true;
}

bool startSfm() {
  Wire.beginTransmission(SFM);
  Wire.write(highByte(SFM_START));
  Wire.write(lowByte(SFM_START));
  return Wire.endTransmission() == 0;
}

// A reading is two bytes and their CRC-8, of polynomial 0x31. Over all three, the CRC comes to zero.
bool readFlow() {
  if (Wire.requestFrom(SFM, (uint8_t)3) != 3) return false;
  uint8_t bytes[3], crc = 0;
  for (uint8_t &one : bytes) {
    one = Wire.read();
    crc ^= one;
    for (uint8_t bit = 0; bit < 8; bit++) crc = crc & 0x80 ? (crc << 1) ^ 0x31 : crc << 1;
  }
  if (crc == 0) last_flow = word(bytes[0], bytes[1]);
  return crc == 0;
}

// Whether `last_flow` is fresh.
bool followFlow() {
  if (sfm_misses < SFM_MOST_MISSES) {
    sfm_misses = readFlow() ? 0 : sfm_misses + 1;
  } else if (counter % 16 == 0 && startSfm()) {
    delay(1);
    readFlow();  // the first reading after a start is not valid
    delay(1);
    if (readFlow()) sfm_misses = 0;
  }
  return sfm_misses < SFM_MOST_MISSES;
}

void setup() {
  pinMode(LEAD_OFF_PLUS_PIN, INPUT);
  pinMode(LEAD_OFF_MINUS_PIN, INPUT);
  Serial.begin(115200);
  Wire.begin();
  Wire.setClock(400000);
  Wire.setWireTimeout(1500, true);  // a loose wire must not stop the ECG
  due_us = micros();
}

void loop() {
  while ((int32_t)(micros() - due_us) < 0) {}
  Frame frame = {{0xC9, 0x51}, 0, counter, micros(), 0, {0}, 0};
  if (HAS_AD8232) {
    frame.ecg = analogRead(ECG_PIN);
    frame.flags |= HAS_ECG | (digitalRead(LEAD_OFF_PLUS_PIN) || digitalRead(LEAD_OFF_MINUS_PIN) ? LEAD_OFF : 0);
  }
  if (mpu_awake) {
    mpu_awake = readMotion(frame);
    if (mpu_awake) frame.flags |= HAS_MOTION;
  } else if (counter % 128 == 0) {
    mpu_awake = wakeMpu();
  }
  if (followFlow()) {
    frame.flow = last_flow;
    frame.flags |= HAS_FLOW;
  }
  uint8_t size = sizeof(Frame) - (frame.flags & HAS_FLOW ? 0 : sizeof(frame.flow));
  uint16_t crc = checksum((const uint8_t *)&frame, size);
  Serial.write((const uint8_t *)&frame, size);
  Serial.write((const uint8_t *)&crc, sizeof(crc));
  do {  // a missed turn skips its number, so that cprscope sees the gap
    counter++;
    due_us += PERIOD_US;
  } while ((int32_t)(micros() - due_us) > (int32_t)PERIOD_US);
}
