import { writeCloud } from 'pointset/io'
import { describe, expect, it } from 'vitest'
import { settled } from './chromium.js'
import { DEVICES, usePlayground } from './playground.js'

/** A square of rolling ground, 1 wide, of which the first `repeats` points come again at the end. */
function ground(side, { repeats = 0, origin = [0, 0], Type = Float64Array } = {}) {
  const count = side * side
  const positions = new Type(3 * (count + repeats))
  for (let i = 0; i < count + repeats; i++) {
    const [x, y] = [(i % side) / side, Math.floor((i % count) / side) / side]
    positions.set([origin[0] + x, origin[1] + y, Math.sin(5 * x) * Math.cos(4 * y) * 0.1], 3 * i)
  }
  return positions
}
const ply = (positions) => writeCloud({ positions }, { format: 'ply' })
const widthOf = ({ left, right }) => right - left

describe.each(Object.keys(DEVICES))('on a %s', (device) => {
  const user = usePlayground(DEVICES[device])
  const pixels = async () => {
    await settled(user.page)
    return user.page.$eval('canvas', (canvas) => canvas.toDataURL())
  }

  it('draws a clean STL as a surface, with no mark on it', async () => {
    const positions = [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1]
    const faces = { indices: [0, 2, 1, 0, 1, 3, 1, 2, 3, 2, 0, 3], offsets: [0, 3, 6, 9, 12] }
    await user.open({ 'solid.stl': writeCloud({ positions, faces }, { format: 'stl' }) })
    const { blue, orange, yellow, pink } = await user.picture()
    expect(blue.area).toBeGreaterThan((widthOf(blue) * (blue.bottom - blue.top)) / 3)
    expect([orange.area, yellow.area, pink.area]).toEqual([0, 0, 0])
    await user.page.getByLabel('Exact repeats 8').check()
    expect((await user.picture()).orange.area).toBeGreaterThan(20)
  })

  it('marks boundary and non-manifold edges, and a seam until it is welded', async () => {
    await user.set({ sample: 'mesh' })
    expect(await user.legend()).toEqual(
      expect.arrayContaining(['Boundary edges 58', 'Non-manifold edges 3']),
    )
    const open = await user.picture()
    expect(open.pink.area).toBeGreaterThan(10)
    await user.set({ amount: '0.01' })
    // The seam has 28 vertices, each a corner of three triangles.
    expect(await user.legend()).toEqual(
      expect.arrayContaining(['Boundary edges 2', 'Other removed 84']),
    )
    await user.page.getByLabel('Other removed 84').uncheck()
    expect((await user.picture()).yellow.area).toBeLessThan(open.yellow.area / 2)
  })

  it('draws a concave polygon as it is', async () => {
    const corners = 'v 0 0 0\nv 4 0 0\nv 4 0 1\nv 1 0 1\nv 1 0 4\nv 0 0 4\n'
    await user.open({ 'ell.obj': `${corners}f 2 3 4 5 6 1\n` })
    const { blue } = await user.picture()
    expect(blue.area / widthOf(blue) ** 2).toBeCloseTo(7 / 16, 1)
  })

  it('makes two removed points among 14,000 stand out', async () => {
    await user.open({ 'ground.ply': ply(ground(120, { repeats: 2 })) })
    const { blue, orange } = await user.picture()
    expect(blue.area).toBeGreaterThan(5000)
    expect(orange.area).toBeGreaterThan(100)
    expect(widthOf(orange)).toBeGreaterThan(15)
  })

  it.each([
    ['exact repeats', 0, ''],
    ['near repeats', 1e-6, '0.00001'],
  ])('shows %s that outnumber the kept points', async (_, shift, amount) => {
    const copies = [0, 1, 2].flatMap((copy) => [...ground(100, { origin: [copy * shift, 0] })])
    await user.open({ 'thrice.ply': ply(copies) })
    await user.set({ amount })
    expect(await user.legend()).toEqual(['Kept 10,000', 'Removed 20,000'])
    const { orange } = await user.picture()
    expect(await user.text('messages')).toMatch(/Removed points cover kept ones/)
    await user.page.getByLabel('Removed').uncheck()
    const { blue } = await user.picture()
    expect(blue.area).toBeGreaterThan(2000)
    expect(orange.area).toBeGreaterThan(blue.area / 2)
  })

  it.each(['subtract', 'intersect'])(
    'makes the points that %s keeps stand out, even in a hollow under B',
    async (operation) => {
      const a = ground(200)
      const isInHollow = (at) => {
        const [column, row] = [Math.floor(at / 3) % 200, Math.floor(at / 600)]
        return column >= 40 && column < 80 && row >= 140 && row < 165
      }
      const shared = a.filter((_, at) => isInHollow(at) === (operation === 'intersect'))
      const roof = a.map((value, at) => (at % 3 === 2 ? value + 0.05 : value))
      await user.open({ 'a.ply': ply(a), 'b.ply': ply([...shared, ...roof]) })
      await user.set({ operation })
      expect((await user.legend()).slice(0, 2)).toEqual(['Kept 1,000', 'Removed 39,000'])
      const { blue } = await user.picture()
      await user.page.uncheck('#layer-fileB')
      const { orange } = await user.picture()
      expect(orange.area).toBeGreaterThan(100)
      expect(blue.peak).toBeGreaterThan(1.5 * orange.peak)
      await user.page.uncheck('#layer-removed')
      const alone = (await user.picture()).blue
      expect(alone.area).toBeGreaterThan(200)
      expect(blue.area / alone.area).toBeGreaterThan(0.9)
    },
  )

  it('draws longitude and latitude in metres, whether or not the file states them', async () => {
    // At latitude 60, a degree of longitude is half as long as a degree of latitude.
    const metres = ground(64, { origin: [-0.5, -0.5] }).map((value) => 1110 * value)
    const degrees = metres.map(
      (value, at) => [8 + value / 55_500, 60 + value / 111_000, value][at % 3],
    )
    await user.open({ 'metres.ply': ply(metres) })
    // On a phone the note takes room from the view, so the shape stays and the size does not.
    const aspect = () => user.picture().then(({ blue }) => widthOf(blue) / (blue.bottom - blue.top))
    const expected = await aspect()
    expect(await user.text('messages')).toBe('')
    const rows = writeCloud({ positions: degrees }, { format: 'xyz' })
    const table = Buffer.concat([Buffer.from('lon lat z\n'), rows])
    for (const files of [{ 'unstated.ply': ply(degrees) }, { 'stated.txt': table }]) {
      await user.open(files)
      expect(await aspect()).toBeCloseTo(expected, 1)
      expect(await user.text('messages')).toMatch(/degrees, and scales them to metres/)
    }
    await user.set({ amount: '0.001' })
    expect(await user.text('messages')).toMatch(/x and y are degrees in stated.txt, /)
  })

  it('draws survey coordinates just as it draws small ones', async () => {
    // Every coordinate is a multiple of 1/64, so the move itself is exact.
    await user.open({ 'near.ply': ply(ground(64)) })
    const [near, { blue }] = [await pixels(), await user.picture()]
    const far = ground(64, { origin: [654_321, 5_432_109] })
    await user.open({ 'far.ply': ply(far) })
    expect((await pixels()) === near).toBe(true)
    await user.open({ 'stray.ply': ply([0, 0, 0, ...far]) })
    expect((await user.picture()).blue.area / blue.area).toBeCloseTo(1, 0)
    expect(await user.text('messages')).toMatch(/far outside the view/)
  })

  it('has a pixel for each pixel of the screen, after a turn of the screen too', async () => {
    const { viewport, deviceScaleFactor = 1 } = DEVICES[device]
    const density = () =>
      user.page.$eval('canvas', (canvas) => [
        canvas.width / canvas.clientWidth,
        canvas.height / canvas.clientHeight,
      ])
    expect(await density()).toEqual([deviceScaleFactor, deviceScaleFactor])
    await user.page.setViewportSize({ width: viewport.height, height: viewport.width })
    await expect.poll(density).toEqual([deviceScaleFactor, deviceScaleFactor])
    expect(await user.sees('#download')).toBe(true)
  })

  async function centre() {
    const { x, y, width, height } = await user.page.locator('canvas').boundingBox()
    return { x: x + width / 2, y: y + height / 2 }
  }
  async function drag(button) {
    const { x, y } = await centre()
    await user.page.mouse.move(x, y)
    await user.page.mouse.down({ button })
    await user.page.mouse.move(x - 30, y, { steps: 2 })
    await user.page.mouse.up({ button })
  }
  /** Moves fingers along the middle of the view, between these distances from its centre. */
  async function swipe(from, to) {
    const { x, y } = await centre()
    const session = await user.page.context().newCDPSession(user.page)
    const steps = { touchStart: from, touchMove: to, touchEnd: [] }
    for (const [type, offsets] of Object.entries(steps)) {
      const touchPoints = offsets.map((offset, id) => ({ id, x: x + offset, y }))
      await session.send('Input.dispatchTouchEvent', { type, touchPoints })
      // Fingers that lift while they move make a fling, and Chromium takes the next tap for its stop.
      await user.page.waitForTimeout(200)
    }
  }
  const press = (key) => user.page.press('canvas', key)
  const gestures = {
    keyboard: {
      orbit: () => press('ArrowLeft'),
      pan: () => press('Shift+ArrowLeft'),
      zoomOut: () =>
        press('-')
          .then(() => press('-'))
          .then(() => press('+')),
      reset: () => press('0'),
    },
    mouse: {
      orbit: () => drag('left'),
      pan: () => drag('right'),
      zoomOut: () => user.page.hover('canvas').then(() => user.page.mouse.wheel(0, 400)),
      reset: () => user.page.click('#reset'),
    },
    touch: {
      orbit: () => swipe([0], [-30]),
      pan: () => swipe([-60, 60], [-90, 30]),
      zoomOut: () => swipe([-60, 60], [-45, 45]),
      reset: () => user.page.tap('#reset'),
    },
  }

  it.each(['keyboard', device === 'phone' ? 'touch' : 'mouse'])(
    'orbits, pans, zooms and resets by %s',
    async (means) => {
      const { orbit, pan, zoomOut, reset } = gestures[means]
      const [start, home] = [await pixels(), (await user.picture()).orange]
      const after = async (gesture) => {
        await gesture()
        await expect.poll(async () => (await pixels()) === start).toBe(false)
        const { orange } = await user.picture()
        await reset()
        await expect.poll(async () => (await pixels()) === start).toBe(true)
        return orange
      }
      expect(Math.abs(widthOf(await after(orbit)) - widthOf(home))).toBeGreaterThan(5)
      const panned = await after(pan)
      expect(Math.abs(home.left - panned.left - 30)).toBeLessThan(8)
      expect(Math.abs(widthOf(panned) - widthOf(home))).toBeLessThan(3)
      expect(widthOf(await after(zoomOut)) / widthOf(home)).toBeCloseTo(0.79, 1)
    },
  )

  it('leaves the camera where it is when a setting changes', async () => {
    await press('Shift+ArrowLeft')
    const before = await user.picture()
    await user.set({ amount: '0.01' })
    expect((await user.picture()).blue.left).toBe(before.blue.left)
  })
})

describe('with five million points', () => {
  const user = usePlayground(DEVICES.desktop)

  it('answers while it works, and gives up a job for a newer file', {
    timeout: 180_000,
  }, async () => {
    const large = ply(ground(2237, { repeats: 2, Type: Float32Array }))
    await user.open({ 'large.ply': large })
    expect(await user.legend()).toEqual(['Kept 5,004,169', 'Removed 2'])
    expect((await user.picture()).orange.area).toBeGreaterThan(100)

    // Frames go on between the change and its answer, which they could not if the page did the work.
    const frames = await user.page.$eval('#slider', async (slider) => {
      slider.value = 20
      slider.dispatchEvent(new Event('input', { bubbles: true }))
      let count = 0
      for (; count < 3 && document.getElementById('status').textContent === 'Working…'; count++)
        await new Promise(requestAnimationFrame)
      return count
    })
    expect(frames).toBe(3)
    await user.drop([['small.xyz', '1 2 3\n']])
    expect(await user.counts()).toEqual(['1', '1', '0'])
  })
})
