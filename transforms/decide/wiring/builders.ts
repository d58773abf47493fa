// Makes the container build a class through a function that calls `new`, where no decorator can tell it of the parameters:
//
//   container.register(Checkout, { useFactory: instanceCachingFactory(() => new Checkout(container.resolve(Mailer))) });
import type { ts } from '../../compiler';
import type { Lifetime } from '../../containers/adapter';
import type { Survey } from '../../survey';
import type { ContainerBuild } from '../../survey/building';
import { defaultsOf, lifetimeOf, type Registration } from '../../survey/locators/facts';
import { askedUnregistered } from '../../survey/order/unregistered';
import type { ClassInfo } from '../../survey/symbols/classes';
import { referenceTo } from '../../syntax/code';
import { isJavaScript } from '../../syntax/nodes';
import { isDefined } from '../../util/collections';
import type { Lift } from '../model';
import type { Addition } from './additions';
import type { Operand } from './anchors';
import type { Entry } from './blocks';
import { Construction, type Recipe } from './construction';
import { isUnread, type Placer } from './placer';
import { isInJavaScript, pathOfPlace, spotAfter, type Spot } from './spots';

/** A registration to add, in place of a decorator or of the container's own building. */
interface NewRegistration {
  spot: Spot;
  on: Operand;
  lifetime: Lifetime;
}

export class Builders {
  private readonly owner: ClassInfo;
  private readonly construction: Construction;

  constructor(
    private readonly survey: Survey,
    private readonly placer: Placer,
    lift: Lift,
    private readonly build: ContainerBuild,
    unused: ReadonlyMap<ts.Node, unknown>,
  ) {
    this.owner = lift.carrier.cls;
    this.construction = new Construction(survey, placer, lift, build, unused);
  }

  write(): { additions: Addition[]; entries: Entry[] } | undefined {
    const { owner, construction } = this;
    const rewritable = this.build.registrations.filter(({ asFactory }) => asFactory);
    const decorator = this.build.registrations.find(({ asFactory }) => !asFactory);
    const added = this.newRegistrations(decorator);
    if (!added.every(isDefined)) return undefined;

    const sites = [
      ...rewritable.map(({ node }) => node.getSourceFile().fileName),
      ...added.map(({ spot }) => pathOfPlace(spot.at)),
    ];
    const isWorthFunction = sites.length > 1 && this.placer.mayUseBootstrap(owner);
    const recipe = (isWorthFunction && construction.inFunction(sites)) || construction.inPlace();
    const rewritten = rewritable.map((registration) => this.rewrite(registration, recipe));
    const entries = added.map((registration) => this.entryOf(registration, recipe));
    if (construction.hasFailed || !rewritten.every(isDefined) || !entries.every(isDefined)) return undefined;

    // With the registration gone, a class decorator would only make metadata that nothing reads.
    const decorators = decorator ? this.survey.building.decoratorsOf(owner.node) : [];
    const removed = decorators.map(({ node }): Addition => ({ kind: 'removal', owner, registrations: 0, node }));
    return { additions: [...recipe.additions, ...rewritten, ...removed], entries };
  }

  private rewrite(registration: Registration, recipe: Recipe): Addition | undefined {
    const { project } = this.survey;
    const file = registration.node.getSourceFile();
    // Only tsc's legacy decorators let a class be named while its own decorator runs.
    const runsTooSoon =
      registration.isEager && registration.by === 'decorator' && !project.toolchainOf(file).parameterDecorators;
    if (runsTooSoon || !project.isEditable(file)) return undefined;
    const replacement = registration.asFactory?.(recipe.build(!isJavaScript(file)), lifetimeOf(registration));
    return replacement && { kind: 'replacement', owner: this.owner, registrations: 1, file, ...replacement };
  }

  /** Among them is `undefined` for each that is needed and has no place. */
  private newRegistrations(decorator: Registration | undefined): (NewRegistration | undefined)[] {
    const { placer, owner } = this;
    const { container, isAutomatic } = this.build;
    const isAskedEarly = askedUnregistered(this.survey, owner).length > 0;
    if (!decorator && !isAutomatic && !isAskedEarly) return [];

    const lifetime = decorator ? lifetimeOf(decorator) : defaultsOf(container).lifetime;
    // Beside the class, a stand-in for the container's own building comes before any registration that names the class.
    const spot = isAskedEarly || this.isReplaced() ? placer.beside(owner, container) : this.spotInTime();
    const on = spot?.anchor ? placer.anchors.operandAt(spot.anchor) : placer.anchors.rootOperandOf(container);
    return [spot && on && { spot, on, lifetime }, ...this.afterResets(lifetime)];
  }

  /** A reset leaves a decorated class unregistered, so from then on each lookup builds a new one. */
  private afterResets(lifetime: Lifetime): (NewRegistration | undefined)[] {
    const { placer } = this;
    const defaults = defaultsOf(this.build.container);
    return placer
      .resetsBefore([this.owner], this.build.container)
      .filter(({ drops }) => (drops === 'instances' ? lifetime !== 'transient' : defaults.buildsUnregistered))
      .map((reset) => {
        // Written again after what was no reset, it would drop the instance that the container had kept.
        const on = isUnread(reset) ? undefined : placer.anchors.containerOfReset(reset);
        return (
          on && {
            spot: { at: { after: reset.node } },
            on,
            lifetime: reset.drops === 'instances' ? lifetime : defaults.lifetime,
          }
        );
      });
  }

  /** Whether the program registers something else under the class, which a later builder would override. */
  private isReplaced(): boolean {
    const { building, locators, project } = this.survey;
    const token = locators.tokens.of(this.build.locator, this.owner.node);
    return (building.registrationsOf.get(token) ?? []).some(({ by, node }) => by === 'call' && !project.inTest(node));
  }

  private spotInTime(): Spot | undefined {
    const { placer, owner } = this;
    const { container } = this.build;
    const accepts = (anchor: Registration): boolean =>
      placer.mayUseBootstrap(owner) &&
      placer.anchors.isOn(anchor, container) &&
      Boolean(placer.anchors.containerAt(anchor)?.length);
    const anchor = placer.anchorFor([owner], undefined, accepts);
    const named = this.construction.inPlace().build(false)(({ token }) => token);
    return anchor ? spotAfter(anchor) : placer.withoutAnchor([owner], owner, container, named);
  }

  private entryOf({ spot, on, lifetime }: NewRegistration, recipe: Recipe): Entry | undefined {
    const { owner } = this;
    const write = this.build.locator.library?.adapter.write.builder;
    const text =
      owner.node.name && write?.(on.code, [referenceTo(owner.node)], lifetime, recipe.build(!isInJavaScript(spot.at)));
    return text && { spot, owner, code: text, registrations: 1, repeats: on.node ? [on.node] : [] };
  }
}
