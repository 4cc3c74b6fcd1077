// Runs in a browser, for check_svg.py. For each of `cases` it paints an SVG file and the marks that scadkit
// read from it, and then replaces the page with the list of the shares of painted pixels that differ:
// in colour, and in whether they are painted.

const LONGER_SIDE = 400
// Lines thinner than a pixel are shaded unlike areas, so pictures are painted this much larger and shrunk.
const OVERSAMPLING = 4
const PIXELS_PER_MM = 96 / 25.4
// How far a channel, from 0 to 255, may lie outside the range of the 3 by 3 pixels in the other picture.
const SLACK = 32

// The size of the page in CSS pixels. A missing side follows from the view box.
function pageSize({ svg, image }) {
  const root = new DOMParser().parseFromString(atob(svg).replace(/^[^<]*/, ''), 'image/svg+xml').documentElement
  const side = ({ baseVal }) => baseVal.unitType !== SVGLength.SVG_LENGTHTYPE_PERCENTAGE && baseVal.value
  const [width, height, view] = [side(root.width), side(root.height), root.viewBox.baseVal]
  if (width && height) return [width, height]
  if (!view?.width) return [image.naturalWidth, image.naturalHeight]
  const scale = width / view.width || height / view.height || 1
  return [view.width * scale, view.height * scale]
}

function picture(width, height, paint) {
  const large = new OffscreenCanvas(width * OVERSAMPLING, height * OVERSAMPLING).getContext('2d')
  large.scale(OVERSAMPLING, OVERSAMPLING)
  paint(large)
  const context = new OffscreenCanvas(width, height).getContext('2d')
  context.imageSmoothingQuality = 'high'
  context.drawImage(large.canvas, 0, 0, width, height)
  // Neither black nor white paint may pass for the background.
  Object.assign(context, { globalCompositeOperation: 'destination-over', fillStyle: '#50b4a0' })
  const alphas = context.getImageData(0, 0, width, height).data.filter((_, index) => index % 4 === 3)
  context.fillRect(0, 0, width, height)
  return { alphas, data: context.getImageData(0, 0, width, height).data }
}

function paintMarks(context, { marks, areDisjoint }) {
  // Adding up the coverage leaves no seam between shapes that only touch.
  if (areDisjoint) context.globalCompositeOperation = 'lighter'
  for (const { path, color, opacity, width, cap, join } of marks) {
    Object.assign(context, { fillStyle: color, strokeStyle: color, globalAlpha: opacity })
    Object.assign(context, { lineWidth: width, lineCap: cap, lineJoin: join, miterLimit: 4 })
    if (width) context.stroke(new Path2D(path))
    else context.fill(new Path2D(path), 'evenodd')
  }
}

function difference(item) {
  const [pageWidth, pageHeight] = pageSize(item)
  const zoom = LONGER_SIDE / Math.max(pageWidth, pageHeight)
  const [width, height] = [Math.ceil(pageWidth * zoom), Math.ceil(pageHeight * zoom)]
  const theirs = picture(width, height, (it) => it.drawImage(item.image, 0, 0, pageWidth * zoom, pageHeight * zoom))
  const ours = picture(width, height, (context) => {
    context.transform(zoom * PIXELS_PER_MM, 0, 0, -zoom * PIXELS_PER_MM, 0, pageHeight * zoom)
    paintMarks(context, item)
  })
  const around = [-width, 0, width].flatMap((row) => [row - 1, row, row + 1])
  // `stride` is the number of channels in `a` and `b`.
  const strays = (a, b, index, stride) => {
    if (Math.abs(a[index] - b[index]) <= SLACK) return false
    const near = around.map((step) => b[index + stride * step]).filter((it) => it !== undefined)
    return a[index] < Math.min(...near) - SLACK || a[index] > Math.max(...near) + SLACK
  }
  const differs = (a, b, index, stride) => strays(a, b, index, stride) || strays(b, a, index, stride)
  let [painted, inColor, inShape] = [0, 0, 0]
  for (let pixel = 0; pixel < width * height; pixel++) {
    if (!theirs.alphas[pixel] && !ours.alphas[pixel]) continue
    painted += 1
    inColor += [0, 1, 2].some((channel) => differs(theirs.data, ours.data, 4 * pixel + channel, 4))
    inShape += differs(theirs.alphas, ours.alphas, pixel, 1)
  }
  return [inColor, inShape].map((count) => count / Math.max(painted, 1))
}

for (const item of cases) {
  item.image = document.body.appendChild(new Image())
  item.image.src = `data:image/svg+xml;base64,${item.svg}`
}
// A file that the browser cannot show differs wholly.
onload = () => {
  document.body.textContent = JSON.stringify(cases.map((it) => (it.image.naturalWidth ? difference(it) : [1, 1])))
}
