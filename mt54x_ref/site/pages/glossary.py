"""The glossary: the trade's words, and the site's own."""

from mt54x_ref.site import addresses
from mt54x_ref.site.catalog import Catalog, grouped
from mt54x_ref.site.markup import bulk, code, joined, link, muted, paragraph, table, tag
from mt54x_ref.site.page import Block, Heading, Page
from mt54x_ref.site.terms import glossary_of, own_word_anchor, scheme_anchor


def glossary_page(catalog: Catalog) -> Page:
    terms, schemes, own_words = glossary_of(catalog)
    by_letter = grouped(terms, lambda term: term.name[0])
    jumps = [tag("a", letter, href=f"#{group[0].anchor}") for letter, group in by_letter.items()]
    blocks: list[Block] = [
        paragraph(
            "The words of securities settlement, and those that this site uses in a sense of its own. ",
            "The entries are ",
            tag("a", "model-labelled", href="#model-labelled"),
            ", from the guides and from general knowledge, and are not Swift's definitions. ",
            "For a qualifier, a code word or a whole line of a message, paste it into the search box.",
        ),
        bulk(tag("nav", jumps, tag("a", "Schemes", href="#schemes"), css="jumps", aria_label="Initials")),
    ]
    for term in terms:
        links = joined(link(address, label) for label, address in term.links.items())
        blocks += [
            Heading(term.name, term.anchor),
            paragraph(term.means, " ", links and muted("See ", links, ".")),
        ]
    rows = ((tag("span", code(name), id=scheme_anchor(name)), means) for name, means in schemes.items())
    words = ((tag("span", code(word), id=own_word_anchor(word)), means) for word, means in own_words.items())
    blocks += [
        Heading("Data source schemes in the guides", "schemes"),
        table(("Scheme", "What follows it"), rows, css="narrow") or paragraph("The rules name none."),
    ]
    if own_words:
        blocks += [
            Heading("The guides' own code words", "own-words"),
            table(("Code word", "Meaning"), words, css="narrow"),
        ]
    return Page(addresses.GLOSSARY, "Glossary", blocks)
