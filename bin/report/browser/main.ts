import type { PageGraph } from '../page-data';
import { byId, isScrolledInto } from './dom';
import { FilterForm } from './filter-form';
import { GraphView } from './graph/view';
import { enableLinks } from './links';
import { Lists } from './lists';
import { enableThemeButton } from './theme';

const graph = new GraphView(JSON.parse(byId('graph-data').textContent) as PageGraph);
const lists = new Lists();
const form = new FilterForm((filter) => {
  // What is above the reader grows or shrinks, so return to the top of the section that they were in.
  const current = [...document.querySelectorAll('#graph, #reasons, #changes')].findLast(isScrolledInto);
  lists.show(filter);
  graph.show(filter);
  current?.scrollIntoView();
});

graph.show(form.filter);
enableLinks(form);
enableThemeButton();
