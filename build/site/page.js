/** Runs in every page of the site, beside TypeDoc's own script. */

// The sidebar remembers what is unfolded. On a first visit, that is the guide.
localStorage['tsd-accordion-Guide'] ??= 'true'

// TypeDoc reads the search field as a Lunr query, in which "--memory" means "without memory" and
// "max:intensity" is an error. So it gets spaces in place of Lunr's operators.
const value = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value')
Object.defineProperty(document.getElementById('tsd-search-input'), 'value', {
  ...value,
  get() {
    return value.get.call(this).replace(/[-+:^~]/g, ' ')
  },
})
