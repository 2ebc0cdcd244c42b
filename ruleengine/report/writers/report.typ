#let grey = luma(85)

#let report(title, subtitle, language, cover: none, tight: false, lowest: 2, body) = {
  set document(title: title, date: none)
  set text(size: 10pt, lang: language)
  set page(
    paper: "a4",
    margin: if tight { (x: 16mm, top: 16mm, bottom: 13mm) } else { (x: 20mm, top: 24mm, bottom: 20mm) },
    header: text(8pt, fill: grey, block(width: 100%, stroke: (bottom: 0.4pt + grey), inset: (bottom: 4pt),
      grid(columns: (1fr, auto), gutter: 1em, box(height: 1em, clip: true, inset: (top: 1pt), title), subtitle))),
    footer: context align(center, text(8pt, counter(page).display("1 / 1", both: true))),
  )
  set par(spacing: 0.8em)
  show heading.where(level: 1): set text(12pt)
  show heading.where(level: 1): set block(above: 1.2em, below: 0.6em)
  show heading.where(level: 2): set text(10pt, fill: rgb("#1f3a5f"))
  show heading.where(level: 2): set block(above: 1.4em, below: 0.6em)
  show heading.where(level: 3): set text(10pt, weight: "bold")
  show heading.where(level: 3): set block(above: 1.1em, below: 0.5em)
  // On a sheet, the lowest headings stand between lines of small type.
  show heading.where(level: lowest): set text(8.5pt) if tight
  show heading.where(level: lowest): set block(above: 0.8em, below: 0.35em) if tight
  show heading.where(level: 4): set text(9.5pt, fill: rgb("#1f3a5f"))
  show heading.where(level: 4): set block(above: 1em, below: 0.5em)
  if cover == none {
    block(below: if tight { 0.7em } else { 1.2em }, text(if tight { 15pt } else { 18pt }, weight: "bold", title))
    block(below: 1.2em, text(fill: grey, subtitle))
    body
  } else {
    let (logo, kind, below, contents) = cover
    page(header: none, footer: none, {
      logo
      v(1fr)
      block(text(15pt, fill: rgb("#1f3a5f"), tracking: 1pt, upper(kind)))
      block(above: 1.6em, text(26pt, weight: "bold", title))
      block(above: 1.6em, below: 4em, text(12pt, fill: grey, subtitle))
      below
      v(1.4fr)
    })
    show heading.where(level: 1): set text(14pt)
    show heading.where(level: 1): set block(above: 1.5em, below: 0.8em)
    show heading.where(level: 2): set text(11.5pt)
    show outline.entry.where(level: 1): set block(above: 0.9em)
    outline(title: contents, depth: 2, indent: 1.5em)
    body
  }
}

#let note(body) = block(above: 0.6em, below: 0.6em, text(7.5pt, fill: grey, body))

#let banner(tone, word, body) = block(
  width: 100%, inset: 8pt, fill: tone.at(1), stroke: 1.2pt + tone.at(0),
  grid(columns: (auto, 1fr), gutter: 1em, align: horizon, text(13pt, weight: "bold", fill: tone.at(0), word), body),
)

#let share(tone, part) = box(
  width: 100%, height: 5pt, stroke: 0.4pt + grey, fill: white,
  align(left, box(width: part * 100%, height: 5pt, fill: tone.at(0))),
)

#let listing(widths, sides, heads, rows, small: false) = {
  set par(leading: 0.35em) if small
  text(if small { 7.5pt } else { 8.5pt }, table(
  columns: widths,
  align: sides.map(side => side + horizon),
  inset: (x: 3pt, y: if small { 2.1pt } else { 3.2pt }),
  stroke: (x: none, y: 0.3pt + luma(200)),
  ..if heads.len() > 0 { (table.header(..heads.map(strong)),) },
  ..rows.map(((tone, cells)) => cells.map(cell => table.cell(fill: tone.at(1), cell))).flatten(),
  ))
}

#let step(tone, caption, reference, lines, notes) = block(
  width: 100%, breakable: lines.len() + notes.len() > 8, spacing: 3pt, inset: (x: 5pt, y: 3pt), fill: tone.at(1),
  stroke: if tone != tones.plain { (left: 2pt + tone.at(0)) },
  {
    set text(top-edge: "bounds", bottom-edge: "bounds")
    set block(spacing: 4pt)
    if caption != "" or reference != "" {
      text(8pt, fill: grey, grid(columns: (1fr, auto), gutter: 1em, caption, reference))
    }
    for (at, line) in lines.enumerate() { block(inset: (left: if at > 0 { 2em } else { 0em }), box(line)) }
    for line in notes { block(inset: (left: 2em), text(8.5pt, fill: grey, line)) }
  },
)

#let sheet-row(tone, caption, reference, pieces, notes) = block(
  width: 100%, breakable: pieces.len() > 10, spacing: 0pt, inset: (x: 3pt, y: 1.6pt), fill: tone.at(1),
  stroke: if tone != tones.plain { (left: 2pt + tone.at(0)) },
  {
    set par(leading: 0.3em)
    grid(
      columns: (24%, 1fr, 12.5%), column-gutter: 4pt, align: (left + horizon, left + horizon, right + horizon),
      text(7pt, fill: if tone == tones.plain { grey } else { tone.at(0) }, caption),
      text(8pt, top-edge: "bounds", bottom-edge: "bounds", par(hanging-indent: 1.5em, {
        pieces.map(box).join(" ")
        for line in notes { [ #h(0.8em)#box(text(7pt, fill: grey, line))] }
      })),
      text(6.5pt, fill: grey, reference),
    )
  },
)

#let pictures(pairs) = block(width: 100%, breakable: false, above: 1em, align(center, grid(
  columns: pairs.len(), gutter: 6pt, align: center + bottom,
  ..pairs.map(pair => pair.at(0)),
  ..pairs.map(pair => text(8.5pt, pair.at(1))),
)))

#let signatures(labels) = block(breakable: false, inset: (top: 8mm), grid(
  columns: labels.map(_ => 1fr), gutter: 2em,
  ..labels.map(label => block(width: 100%, stroke: (top: 0.5pt + grey), inset: (top: 3pt), text(8.5pt, label))),
))
