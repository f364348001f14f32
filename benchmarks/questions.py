"""How far above the same words as a statement each question ends, by Praat's F0.

The sentences are model-written, and nothing was tuned on them.
"""

import argparse
from pathlib import Path

import numpy as np
import parselmouth
from scipy.signal import butter, sosfiltfilt

import workbench

ENDING_FRAMES = 8
YES_OR_NO = {
    "en": """Did you lock the back door? | Is the train on time? | Can we sit by the window? | Have you seen my keys?
    Will it snow tonight? | Are these seats taken? | Does she still live in Paris? | Was the film any good?
    Could you pass the salt? | Should I bring a coat? | Do they sell stamps? | Has the parcel arrived?
    Would you like some more cake? | Is that your bicycle? | Were the children asleep? | May I open it?
    Did the dog bark? | Isn't it beautiful? | Are you sure? | Can you swim? | Is this the right bus?
    Do you know where he works? | You sold the house? | Seriously? | It was cheap, wasn't it?
    If it rains, shall we stay at home? | When the bell rings, do we stop? | Did he really say that?!
    Have you finished the report? | Is there a bank near the station? | Will you be at the office?
    Do you need any help? | Am I too late? | Was it a mistake? | Can I pay by check? | Is the soup hot enough?
    Did anyone call this morning? | Are we going to the beach? | Does it hurt? | Has she been to university?
    So, are you coming with us? | Do you have any brothers or sisters? | Shall we begin? | Is it six?""",
    "ja": """明日は晴れますか？ | もう昼ご飯を食べましたか。 | この席は空いていますか？ | 一緒に行く？
    日本語が話せますか？ | 宿題は終わった？ | それは新しいの？ | 何か飲みますか？ | 窓を開けてもいいですか。
    猫が好き？ | 電車で来ましたか？ | 誰かいますか。 | 少し休みませんか？ | 時間はある？ | 雨が降っていますか？
    鍵をかけた？ | この道で合っていますか。 | 大丈夫？ | 写真を撮りましょうか？ | 駅は近いですか。""",
}
OTHERS = {
    "en": """Where did you park the car? | What is the time? | Who left the gate open? | Why are you laughing?
    How much does it cost? | Which road goes north? | And when does the shop close? | For whom is the letter?
    Whose coat is this? | Well, how did it go? | Is it red or green? | What's for dinner?""",
    "ja": """駅はどこですか？ | 何を食べましたか？ | 誰が来ますか？ | いつ帰りますか？
    これはいくらですか？ | なぜ遅れましたか？""",
}


def sentences(listed):
    return [each.strip() for line in listed.splitlines() for each in line.split("|")]


def statement_of(question):
    """Returns the words with a full stop. In Japanese a final か would still ask, so it gives way to よ."""
    words = question.rstrip("?!？。")
    if question.isascii():
        return words + "."
    return (words[:-1] + "よ" if words.endswith("か") else words) + "。"


def ending_semitones(samples, rate):
    """Returns the median F0 of the last 80 ms that are voiced and within 25 dB of the loudest, in semitones.

    All above 1 kHz is filtered out first, because Praat would otherwise find a pitch in the hiss of a final /s/.
    """
    sound = parselmouth.Sound(sosfiltfilt(butter(4, 1000, fs=rate, output="sos"), samples).copy(), rate)
    track, intensity = sound.to_pitch(0.01, 70, 600), sound.to_intensity(100, 0.01)
    hz, level_db = track.selected_array["frequency"], np.interp(track.xs(), intensity.xs(), intensity.values[0])
    return 12 * np.log2(np.median(hz[(hz > 0) & (level_db > level_db.max() - 25)][-ENDING_FRAMES:]))


def rises_semitones(voice, questions, preset):
    def ending(text):
        speech = voice.say(text, preset=preset)
        return ending_semitones(speech.samples, speech.rate)

    return np.array([ending(question) - ending(statement_of(question)) for question in questions])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("voice", type=Path, help="a voice file or a project")
    parser.add_argument("language", choices=YES_OR_NO)
    parser.add_argument("presets", nargs="*", default=["plain", "default"])
    arguments = parser.parse_args()
    voice = workbench.load_voice(arguments.voice)
    for preset in arguments.presets:
        for kind, listed in (("yes-or-no", YES_OR_NO), ("other", OTHERS)):
            rises = rises_semitones(voice, sentences(listed[arguments.language]), preset)
            print(
                f"{preset:8} {kind:10} median {np.median(rises):+5.1f} semitones, least {rises.min():+5.1f};"
                f" {np.sum(rises >= 3)} of {len(rises)} rise by 3 or more"
            )


if __name__ == "__main__":
    main()
