"""How presets sound on a list of English sentences: word errors, pitch steps, pitch range and predicted score."""

import argparse
from pathlib import Path

from benchmarks import opinion
from benchmarks.building import built
from benchmarks.pitch_steps import praat_pitch
from benchmarks.recognition import RECOGNISERS, word_errors
from workbench.engine.pipeline import Request, speak
from workbench.engine.preset import find_preset
from workbench.formats.sentences import read_sentences
from workbench.formats.sound.audio_file import read_audio


def sound_figures(sounds, most_scored):
    pitch = praat_pitch(sounds)
    figures = [f"{pitch.steps_per_minute:.1f} pitch steps a minute", f"range {pitch.range_semitones:.2f} semitones"]
    if most_scored and opinion.is_installed():
        scores = opinion.predicted_scores(sounds[:most_scored])
        figures.append(f"predicted score {scores.mean():.2f} ± {scores.std() / len(scores) ** 0.5:.2f}")
    return figures


def preset_figures(voice, preset, texts, options):
    spoken = [speak(voice, Request(text), preset) for text in texts]
    sounds = [(synthesis.samples, synthesis.rate) for synthesis in spoken]
    run_length = sum(len(each.path.candidates) for each in spoken) / sum(each.path.runs for each in spoken)
    errors = [f"{name} {word_errors(texts, sounds, name):.1f}%" for name in options.recognisers]
    return [*errors, *sound_figures(sounds, options.scored), f"{run_length:.2f} units a run"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a corpus or a project")
    parser.add_argument("sentences", type=Path)
    parser.add_argument("presets", nargs="*", default=["default", "plain"])
    parser.add_argument("--first", type=int, help="use only this many of the sentences")
    parser.add_argument("--scored", type=int, default=200, help="how many sentences get a predicted score")
    parser.add_argument("--recognisers", nargs="*", choices=RECOGNISERS, default=list(RECOGNISERS))
    parser.add_argument("--speaker", type=Path, help="a folder of the speaker's recordings, to be measured too")
    options = parser.parse_args()
    if options.speaker:
        recordings = [read_audio(path) for path in sorted(options.speaker.iterdir())]
        figures = sound_figures([(each.samples, each.rate) for each in recordings], options.scored)
        print(f"{'speaker':10} {', '.join(figures)}", flush=True)
    texts = read_sentences(options.sentences)[: options.first]
    with built(options.corpus) as project:
        for name in options.presets:
            figures = preset_figures(project.voice(), find_preset(name, project.presets), texts, options)
            print(f"{name:10} {', '.join(figures)}", flush=True)


if __name__ == "__main__":
    main()
