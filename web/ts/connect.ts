// Dragging from one position of a rule's graph to another, by mouse, pen or finger.

const POSITION = ".editable .position";

export function onConnect(connect: (from: string, to: string) => void): void {
  document.addEventListener("pointerdown", (down) => {
    const from = down.target instanceof Element ? down.target.closest<SVGElement>(POSITION) : null;
    const picture = from?.ownerSVGElement;
    if (!from || !picture || down.button !== 0) return;

    const band = document.createElementNS(picture.namespaceURI, "path");
    band.setAttribute("class", "band");
    const inPicture = ({ clientX, clientY }: PointerEvent): string => {
      const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(picture.getScreenCTM()?.inverse());
      return `${x} ${y}`;
    };
    const drag = new AbortController();
    const finish = (up: PointerEvent): void => {
      drag.abort();
      band.remove();
      const to = document.elementFromPoint(up.clientX, up.clientY)?.closest<SVGElement>(POSITION);
      if (up.type === "pointerup" && to && to !== from && to.ownerSVGElement === picture) {
        connect(from.dataset.subject ?? "", to.dataset.subject ?? "");
      }
    };
    const stretch = (move: PointerEvent): void => {
      band.setAttribute("d", `M${inPicture(down)}L${inPicture(move)}`);
      picture.append(band);
    };
    document.addEventListener("pointermove", stretch, drag);
    document.addEventListener("pointerup", finish, drag);
    document.addEventListener("pointercancel", finish, drag);
  });
}
