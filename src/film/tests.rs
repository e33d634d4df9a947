use super::*;

fn read(text: &str) -> Film {
    FilmFile::unsaved("film.toml", text).read().unwrap_or_else(|error| panic!("{error}"))
}

fn gain(shot: &Shot) -> f64 {
    shot.panes[0].scene.setup.setting_or_stand_in("controller.rls.alpha").unwrap().scalar_value().unwrap()
}

#[test]
fn there_is_a_captioned_film_of_about_a_minute_for_each_paper() {
    assert_eq!(builtin::names().count(), 5);
    for name in builtin::names() {
        let film = builtin::find(name).unwrap().read().unwrap_or_else(|error| panic!("{error}"));
        assert!((55.0..=65.0).contains(&film.length()) && film.shots.iter().any(|shot| shot.sweep.is_some()), "{name}");
        assert!(film.shots.iter().all(|shot| !shot.title.is_empty() || !shot.captions[0].1.is_empty()), "{name}");
        // Subtitling guidelines allow adults about 20 characters a second.
        for Cue { span, text } in film.captions() {
            assert!(text.chars().count() as f64 <= 21.0 * (span.end - span.start), "{name}: {text}");
        }
    }
}

#[test]
fn rounding_to_frames_does_not_accumulate() {
    let film = read(&format!("film.fps = 24\n{}", "[[shot]]\nscene = 'flip'\nto = 1\nlength = 0.1\n".repeat(100)));
    assert_eq!(film.frame_count(), 240);
    for (index, shot) in film.shots.iter().enumerate() {
        assert!((shot.start - 0.1 * index as f64).abs() <= 0.5 / 24.0 + 1e-12);
        assert_eq!(film.moment(film.time_of(film.frame_at(shot.start))).shot, index);
    }
}

#[test]
fn a_shot_inherits_the_last_scene_with_its_changes_and_keeps_it_when_it_is_moved() {
    let film = read(
        "[[shot]]\nscene = 'retriever'\nset = { 'controller.rls.alpha' = 0.4 }\n\
         [[shot]] # Mine.\n\
         [[shot]]\nset.controller.rls.alpha = 0.3\n\
         [[shot]]\nscene = 'retriever'\nset = { 'controller.rls.alpha' = 0.2 }\n",
    );
    assert_eq!(film.shots.iter().map(gain).collect::<Vec<_>>(), [0.4, 0.4, 0.3, 0.2]);
    let mut editor = FilmEditor::new(&film.file).unwrap();
    editor.rearrange(&film, &[3, 1, 2, 2]);
    assert_eq!(read(&editor.text()).shots.iter().map(gain).collect::<Vec<_>>(), [0.2, 0.4, 0.3, 0.3]);
    assert!(editor.text().contains("# Mine."));
}

#[test]
fn a_logarithmic_sweep_passes_the_geometric_mean_half_way() {
    let film = read(
        "film.fps = 10\n[[shot]]\nscene = 'retriever'\nlength = 1.1\n\
         sweep = { key = 'controller.rls.alpha', from = 0.1, to = 0.4, log = true }",
    );
    assert_eq!([0, 5, 10].map(|frame| film.moment(film.time_of(frame)).swept), [0.1, 0.2, 0.4].map(Some));
}

#[test]
fn a_captions_markup_stays_text_in_webvtt() {
    let film = read("[[shot]]\nscene = 'flip'\nto = 0\nlength = 61.5\ncaption = \"<b>a & b</b>\\n\\n00:01 --> x\"");
    assert_eq!(
        Cue::to_web_vtt(&film.captions()),
        "WEBVTT\n\n00:00:00.000 --> 00:01:01.500\n&lt;b&gt;a &amp; b&lt;/b&gt;\n00:01 --&gt; x\n"
    );
}

#[test]
fn an_error_names_its_key_and_its_cause() {
    let long = format!("caption = '{}'", "x".repeat(301));
    let many = "[[shot]]\nlength = 1\n".repeat(MAX_SHOTS);
    for (keys, words) in [
        ("lenght = 4", ["lenght", "length"]),
        ("length = 0", ["length", "0.001"]),
        ("length = 3000\n[[shot]]\nlength = 601", ["length", "longer than"]),
        ("to = 81", ["to", "after the run ends"]),
        ("select = 'rsl'", ["select", "no controller"]),
        ("term = 'magic'", ["term", "no term"]),
        ("set = { 'controller.rls.alpha' = -1 }", ["set", "alpha"]),
        ("sweep = { key = 'controller.rls.alpah', to = 1 }", ["alpah", "did you mean"]),
        ("sweep = { key = 'controller.rls.alpha', to = -1 }", ["sweep.to", "must"]),
        ("title = 'A'\nbeside = {}", ["title", "beside"]),
        ("keyframe = [{ at = 2 }, { at = 1 }]", ["at", "before the keyframe"]),
        ("length = 3\nkeyframe = [{ at = 20 }]", ["after the shot ends", "seconds into the shot"]),
        ("sweep = { key = 'alpha', to = 1 }", ["did you mean", "controller.rls.alpha"]),
        ("label = { text = 'hi' }", ["label", "[[shot.label]]"]),
        ("[[shot]]\nscene = 'retreiver'", ["retreiver", "retriever"]),
        (&long, ["caption", "300"]),
        (&many, ["shot", "500"]),
    ] {
        let error = FilmFile::unsaved("film.toml", &format!("[[shot]]\nscene = 'retriever'\n{keys}")).read().err();
        let message = error.map(|error| error.explanation()).unwrap_or_default();
        assert!(words.iter().all(|word| message.contains(word)), "{words:?}: {message}");
    }
}

#[test]
fn the_manual_names_every_key() {
    let film = read(
        "scene = [{ name = 'a', text = '' }]\n[[shot]]\nscene = 'retriever'\nbeside = {}\nlabel = [{ text = 'a' }]\n\
         sweep = { key = 'controller.rls.alpha', to = 1 }",
    );
    let of_keyframes = [&keys::AT, &keys::KEYFRAME_EASING, &keys::KEYFRAME_TIME, &keys::KEYFRAME_VALUE];
    let params: Vec<_> = film.settings.iter().map(|setting| setting.param).chain(of_keyframes).collect();
    let unlisted = params.iter().filter(|it| !include_str!("../../docs/films.md").contains(&format!("`{}`", it.key)));
    assert!(params.len() > 40);
    assert_eq!(unlisted.map(|param| param.key).collect::<Vec<_>>(), [""; 0]);
}
