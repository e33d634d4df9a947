//! The value of a `map_Kd` line in an OBJ's material file: any options, and then a file name, which may have spaces.

#[derive(Debug, PartialEq)]
pub struct TextureMap<'a> {
    pub file: &'a str,
    /// The option `-s`, which multiplies the texture coordinates u and v.
    pub scale: [f32; 2],
    /// The option `-o`, which is then added to them.
    pub offset: [f32; 2],
}

/// The first word, and all that follows it. `None` at the last word, which must be the file name.
fn split_word(text: &str) -> Option<(&str, &str)> {
    text.split_once(char::is_whitespace).map(|(word, rest)| (word, rest.trim_start()))
}

impl<'a> TextureMap<'a> {
    /// Options other than `-s` and `-o` are skipped.
    pub fn parse(value: &'a str) -> Self {
        let mut map = Self { file: value.trim(), scale: [1.0; 2], offset: [0.0; 2] };
        while let Some((option, rest)) = split_word(map.file) {
            match option {
                "-s" => map.scale = map.take_numbers(rest, 3, 1.0),
                "-o" => map.offset = map.take_numbers(rest, 3, 0.0),
                "-t" => _ = map.take_numbers(rest, 3, 0.0),
                "-mm" => _ = map.take_numbers(rest, 2, 0.0),
                "-blendu" | "-blendv" | "-bm" | "-boost" | "-cc" | "-clamp" | "-colorspace" | "-imfchan"
                | "-texres" | "-type" => map.file = split_word(rest).map_or(rest, |(_, rest)| rest),
                _ => break,
            }
        }
        map.file = map.file.trim_matches('"');
        map
    }

    /// Reads up to `max_count` numbers from `text`, and leaves the rest as the file. Returns the first two.
    fn take_numbers(&mut self, text: &'a str, max_count: usize, default: f32) -> [f32; 2] {
        let mut numbers = [default; 3];
        self.file = text;
        for number in numbers.iter_mut().take(max_count) {
            let Some((word, rest)) = split_word(self.file) else { break };
            let Some(value) = word.parse::<f32>().ok().filter(|value| value.is_finite()) else { break };
            (*number, self.file) = (value, rest);
        }
        [numbers[0], numbers[1]]
    }
}

#[cfg(test)]
mod tests {
    use super::TextureMap;

    #[test]
    fn options_are_distinguished_from_the_file_name() {
        for (value, file, scale, offset) in [
            ("my paint.png", "my paint.png", [1.0, 1.0], [0.0, 0.0]),
            ("-s 2 3 1 -o 0.5 -0.25 0 my  paint.png", "my  paint.png", [2.0, 3.0], [0.5, -0.25]),
            ("-clamp on\t-s 2 -mm 0 1 2 sides.png", "2 sides.png", [2.0, 1.0], [0.0, 0.0]),
            ("-bm 0.2 -t 1 1 \"a b.png\"", "a b.png", [1.0, 1.0], [0.0, 0.0]),
            ("-o 1 2", "2", [1.0, 1.0], [1.0, 0.0]),
            ("-dark side.png", "-dark side.png", [1.0, 1.0], [0.0, 0.0]),
        ] {
            assert_eq!(TextureMap::parse(value), TextureMap { file, scale, offset });
        }
    }
}
