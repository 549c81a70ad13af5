//! The table of students' links, as forms and spreadsheets export it: any delimiter, any columns, with or without a header.

#[derive(Debug, PartialEq)]
pub struct Submission {
    /// Empty if the row has none.
    pub name: String,
    pub link: String,
}

/// Words in the heading of the column that has the names, best first.
const NAME_HEADINGS: [&str; 5] = ["name", "student", "nom", "mail", "id"];

fn is_link(cell: &str) -> bool {
    cell.contains("#v") || cell.contains("://")
}

fn records(text: &str, delimiter: u8) -> Vec<Vec<String>> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes());
    reader.records().flatten().map(|record| record.iter().map(str::to_owned).collect()).collect()
}

/// A stray quotation mark would swallow the rows after it. Such a record is read again, line by line.
fn rows(text: &str, delimiter: u8) -> Vec<Vec<String>> {
    let separator = char::from(delimiter);
    let has_swallowed = |cell: &String| cell.contains('\n') && cell.contains(separator) && is_link(cell);
    let mended =
        records(text, delimiter).into_iter().flat_map(|record| match record.iter().any(has_swallowed) {
            true => record
                .join(&separator.to_string())
                .lines()
                .flat_map(|line| records(line, delimiter))
                .collect(),
            false => vec![record],
        });
    mended.filter(|row| row.iter().any(|cell| !cell.is_empty())).collect()
}

pub fn read(text: &str) -> Vec<Submission> {
    // The right delimiter is the one that leaves links in cells of their own.
    let clean_links = |rows: &Vec<Vec<String>>| {
        rows.iter().flatten().filter(|cell| is_link(cell) && !cell.contains([',', ';', '\t', '|'])).count()
    };
    let candidates = [b'|', b'\t', b';', b','].map(|delimiter| rows(text, delimiter));
    let rows = candidates.into_iter().max_by_key(clean_links).unwrap_or_default();

    let first_link = rows.iter().position(|row| row.iter().any(|cell| is_link(cell))).unwrap_or(rows.len());
    let heading_of = |row: &[String], words: &[&str]| {
        words.iter().find_map(|word| row.iter().position(|cell| cell.to_lowercase().contains(word)))
    };
    let is_header = |row: &Vec<String>| {
        heading_of(row, &["link", "url", "submission", "answer"]).is_some()
            && row.iter().filter(|cell| !cell.is_empty()).count() > 1
    };
    // Without a header that says so, only the rows from the first link on are known to be students.
    let header = rows[..first_link].iter().rposition(is_header).or(first_link.checked_sub(1));
    let name_column = header.and_then(|header| heading_of(&rows[header], &NAME_HEADINGS));
    let link_column = rows.get(first_link).and_then(|row| row.iter().position(|cell| is_link(cell)));
    let submission = |row: &Vec<String>| {
        let link =
            row.iter().find(|cell| cell.contains("#v")).or(link_column.and_then(|column| row.get(column)));
        let name = name_column.map_or_else(
            || row.iter().find(|&cell| Some(cell) != link && !cell.is_empty()),
            |column| row.get(column),
        );
        Submission {
            name: name.filter(|&name| Some(name) != link).cloned().unwrap_or_default(),
            link: link.cloned().unwrap_or_default(),
        }
    };
    rows[header.map_or(0, |header| header + 1)..].iter().map(submission).collect()
}
