/** The manual's parts and their pages, in order. The table under "The manual" in the README is the only list of them. */
export function contentsOf(readme) {
  const [, section] = readme.split(/^## The manual$/m);
  return [...section.matchAll(/^\| \*\*(.+?)\*\* \|(.*)/gm)].map(([, title, cell]) => ({
    title,
    pages: cell.match(/(?<=\]\()[^)#]+\.md(?=\))/g),
  }));
}
