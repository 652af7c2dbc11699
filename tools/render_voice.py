"""Renders the coach's prompts into resources/voice with Piper's en_US-ljspeech-medium.

pip install piper-tts huggingface_hub
python -m tools.render_voice [CLIP...]
"""

import sys
import wave

import numpy as np
from huggingface_hub import hf_hub_download
from piper import PiperVoice, SynthesisConfig

import resources
from app.coaching.prompts import Prompt

MODEL = "en/en_US/ljspeech/medium/en_US-ljspeech-medium.onnx"
PEAK = 0.9
QUIET = 0.01
MARGIN_S = 0.03


def main() -> None:
    model, config = (hf_hub_download("rhasspy/piper-voices", name) for name in (MODEL, f"{MODEL}.json"))
    voice = PiperVoice.load(model, config)
    steady = SynthesisConfig(noise_scale=0.3, noise_w_scale=0.3)
    rate_hz = voice.config.sample_rate
    prompts = (Prompt[name.upper()] for name in sys.argv[1:]) if len(sys.argv) > 1 else Prompt
    for prompt in prompts:
        sound = np.concatenate([chunk.audio_float_array for chunk in voice.synthesize(f"{prompt.value}.", steady)])
        sound *= PEAK / np.abs(sound).max()
        loud = np.flatnonzero(np.abs(sound) > QUIET)
        margin = round(MARGIN_S * rate_hz)
        with wave.open(str(resources.FOLDER / "voice" / f"{prompt.clip}.wav"), "wb") as file:
            file.setparams((1, 2, rate_hz, 0, "NONE", ""))
            file.writeframes((sound[max(0, loud[0] - margin) : loud[-1] + margin] * 32767).astype("<i2").tobytes())


if __name__ == "__main__":
    main()
